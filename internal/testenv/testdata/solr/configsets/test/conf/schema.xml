<schema name="test" version="1.7">
  <uniqueKey>id</uniqueKey>
  <field name="id" type="string"/>
  <field name="_version_" type="long" stored="false" useDocValuesAsStored="false"/>
  <field name="group" type="string"/>
  <field name="published" type="date"/>
  <field name="embedding" type="float" multiValued="true" docValues="false"/>
  <field name="english" type="english"/>
  <field name="body" type="english"/>
  <field name="french" type="french"/>
  <field name="plain" type="plain" multiValued="true"/>
  <field name="phrases" type="phrases" stored="false" multiValued="true"/>
  <copyField source="plain" dest="phrases"/>

  <fieldType name="string" class="solr.StrField"/>
  <fieldType name="long" class="solr.LongPointField"/>
  <fieldType name="float" class="solr.FloatPointField"/>
  <fieldType name="date" class="solr.DatePointField"/>
  <fieldType name="english" class="solr.TextField">
    <analyzer>
      <tokenizer name="standard"/>
      <filter name="englishPossessive"/>
      <filter name="lowercase"/>
      <filter name="stop" words="stopwords.txt"/>
      <filter name="porterStem"/>
    </analyzer>
  </fieldType>
  <fieldType name="french" class="solr.TextField">
    <analyzer class="org.apache.lucene.analysis.fr.FrenchAnalyzer"/>
  </fieldType>
  <fieldType name="plain" class="solr.TextField">
    <analyzer>
      <tokenizer name="whitespace"/>
      <filter name="lowercase"/>
    </analyzer>
  </fieldType>
  <fieldType name="phrases" class="solr.TextField">
    <analyzer>
      <tokenizer name="standard"/>
      <filter name="lowercase"/>
      <filter name="synonymGraph" synonyms="synonyms.txt"/>
      <filter name="flattenGraph"/>
    </analyzer>
  </fieldType>
</schema>
