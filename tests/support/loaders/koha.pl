# Takes bulkmarcimport's arguments, parses as Koha does, and prints a line of JSON for each record.
use strict;
use warnings;
use Encode;
use Getopt::Long;
use JSON::PP;
use MARC::Batch;
use MARC::File::XML;

GetOptions('b', 'a' => \my $authorities, 's', 'm=s' => \my $format, 'file=s' => \my $path) or die;
my $flavour = $ENV{FLAVOUR} eq 'marc21' ? 'USMARC' : $authorities ? 'UNIMARCAUTH' : 'UNIMARC';
MARC::File::XML->import(BinaryEncoding => 'utf-8', RecordFormat => $flavour);

sub text { Encode::is_utf8($_[0]) ? $_[0] : decode('UTF-8', $_[0], Encode::FB_CROAK) }

sub data_of {
    my ($field) = @_;
    return $field->data if $field->is_control_field;
    return join "\x1f", $field->indicator(1) . $field->indicator(2), map { $_->[0] . text($_->[1]) } $field->subfields;
}

open my $file, '<:raw', $path or die "$path: $!";
my $batch = MARC::Batch->new($format // 'USMARC', $file);
$batch->strict_off;
while (my $record = $batch->next) {
    print encode_json([map { [$_->tag, data_of($_)] } $record->fields]), "\n";
}
