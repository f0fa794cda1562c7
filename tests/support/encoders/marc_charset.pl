# Lines of UTF-8 in, lines of MARC-8 out, as Koha and Evergreen write it.
use strict;
use warnings;
use MARC::Charset 'utf8_to_marc8';

binmode STDIN, ':encoding(UTF-8)';
binmode STDOUT;
while (my $line = <STDIN>) {
    chomp $line;
    print utf8_to_marc8($line) // '', "\n";
}
