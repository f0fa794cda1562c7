# Parses each line and writes it out again, with the settings of Evergreen's trigger on a new record.
use strict;
use warnings;
use MARC::Charset;
use MARC::File::XML (BinaryEncoding => 'UTF-8');
use MARC::Record;

MARC::Charset->assume_unicode(1);
binmode STDOUT, ':encoding(UTF-8)';
print '<collection>';
print MARC::Record->new_from_xml($_)->as_xml_record =~ s/^<\?xml.*?>//r while <STDIN>;
print '</collection>';
