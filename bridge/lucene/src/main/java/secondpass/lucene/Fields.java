package secondpass.lucene;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.lucene.document.Document;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.search.ScoreDoc;

/** Turns a hit's stored fields into a candidate of a request. */
final class Fields {
  private static final Pattern SPACE = Pattern.compile("[\\p{IsWhite_Space}\\x1c-\\x1f]");

  private final String id;
  private final Map<String, String> content; // field names by JSON key
  private final Set<String> toLoad;

  Fields(String id, Map<String, String> content) {
    this.id = id;
    this.content = Map.copyOf(content);
    toLoad = new HashSet<>(content.values());
    toLoad.add(id);
  }

  JsonObject candidate(IndexReader reader, StoredFields stored, ScoreDoc hit) throws IOException {
    Document document = stored.document(hit.doc, toLoad);
    String own = document.getField(id) != null ? asText(document.getField(id)) : docValue(reader, hit.doc);
    if (own == null) {
      throw new IOException("document " + hit.doc + " has no stored field \"" + id + "\", nor doc values; name another with idField");
    }
    if (!Float.isFinite(hit.score)) {
      throw new IOException("document " + hit.doc + " has no score; a sorted search must ask for scores");
    }
    JsonObject candidate = new JsonObject();
    candidate.addProperty("id", escaped(own));
    candidate.addProperty("score", hit.score);

    IndexableField[] texts = all(document, "text");
    if (texts.length == 0) {
      return candidate; // the database may have it
    }
    candidate.addProperty("text", Arrays.stream(texts).map(Fields::asText).collect(Collectors.joining("\n")));
    IndexableField[] urls = all(document, "url");
    if (urls.length > 0) {
      candidate.addProperty("url", asText(urls[0]));
    }
    IndexableField[] dates = all(document, "date");
    if (dates.length > 0) {
      candidate.addProperty("date", asText(dates[0]));
    }
    return candidate;
  }

  private IndexableField[] all(Document document, String key) {
    return content.containsKey(key) ? document.getFields(content.get(key)) : new IndexableField[0];
  }

  private static String asText(IndexableField value) {
    return value.binaryValue() != null ? value.binaryValue().utf8ToString() : value.stringValue();
  }

  /** Spells an id as an import does, since a run cannot hold white space. */
  private static String escaped(String id) {
    return SPACE.matcher(id).replaceAll(m -> URLEncoder.encode(m.group(), StandardCharsets.UTF_8).replace("+", "%20"));
  }

  /** Returns the id of a document that does not store it, or null. */
  private String docValue(IndexReader reader, int doc) throws IOException {
    LeafReaderContext leaf = reader.leaves().get(ReaderUtil.subIndex(doc, reader.leaves()));
    FieldInfo info = leaf.reader().getFieldInfos().fieldInfo(id);
    if (info == null) {
      return null;
    }
    int place = doc - leaf.docBase;
    switch (info.getDocValuesType()) {
      case NUMERIC:
      case SORTED_NUMERIC:
        SortedNumericDocValues numbers = DocValues.getSortedNumeric(leaf.reader(), id);
        return numbers.advanceExact(place) ? Long.toString(numbers.nextValue()) : null;
      case SORTED:
      case SORTED_SET:
        SortedSetDocValues texts = DocValues.getSortedSet(leaf.reader(), id);
        return texts.advanceExact(place) ? texts.lookupOrd(texts.nextOrd()).utf8ToString() : null;
      case BINARY:
        BinaryDocValues bytes = DocValues.getBinary(leaf.reader(), id);
        return bytes.advanceExact(place) ? bytes.binaryValue().utf8ToString() : null;
      default:
        return null;
    }
  }
}
