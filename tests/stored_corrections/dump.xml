<record xmlns="http://www.loc.gov/MARC21/slim">
<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Χωρίς ετικέτα</subfield></datafield>
</record>
