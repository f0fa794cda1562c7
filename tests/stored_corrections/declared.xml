<?xml version="1.0" encoding="windows-1253"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record><leader>00000nam  2200000 a 4500</leader><controlfield tag="001">x0</controlfield><datafield tag="245" ind1="1" ind2="0"><subfield code="a">Ιστορία της νεοελληνικής λογοτεχνίας</subfield></datafield></record>
<record><leader>00000nam  2200000 a 4500</leader><controlfield tag="001">x1</controlfield><datafield tag="245" ind1="1" ind2="0"><subfield code="a">&amp;#x391;θήνα</subfield></datafield></record>
<record><leader>00000nam  2200000 a 4500</leader><controlfield tag="001">x2</controlfield><datafield tag="245" ind1="1" ind2="0"><subfield code="a">&#x1F08;θήνα &amp;#x391;</subfield></datafield></record>
</collection>
