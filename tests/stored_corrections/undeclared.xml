<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record><leader>00000nam  2200000 a 4500</leader><controlfield tag="001">x0</controlfield><datafield tag="245" ind1="1" ind2="0"><subfield code="a">Études sur la société française à Athènes</subfield><subfield code="b">Thèse de Genève</subfield></datafield></record>
<record><leader>00000nam  2200000 a 4500</leader><controlfield tag="001">x1</controlfield><datafield tag="245" ind1="1" ind2="0"><subfield code="a">Mémoires d'un général en Crète</subfield></datafield></record>
</collection>
