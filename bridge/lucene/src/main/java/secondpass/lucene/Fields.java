package secondpass.lucene;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.text.ParseException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.lucene.document.DateTools;
import org.apache.lucene.document.Document;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.search.ScoreDoc;

/** Turns a hit's stored fields into a candidate of a request. */
final class Fields {
  private final String id;
  private final Map<String, String> content; // field names by JSON key
  private final Set<String> toLoad;

  Fields(String id, Map<String, String> content) {
    this.id = id;
    this.content = Map.copyOf(content);
    toLoad = new HashSet<>(content.values());
    toLoad.add(id);
  }

  JsonObject candidate(StoredFields stored, ScoreDoc hit) throws IOException {
    Document document = stored.document(hit.doc, toLoad);
    if (document.getField(id) == null) {
      throw new IOException("document " + hit.doc + " has no stored field \"" + id + "\"; name another with idField");
    }
    if (!Float.isFinite(hit.score)) {
      throw new IOException("document " + hit.doc + " has no score; a sorted search must ask for scores");
    }
    JsonObject candidate = new JsonObject();
    candidate.addProperty("id", asText(document.getField(id)));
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
      candidate.addProperty("date", asDate(asText(dates[0])));
    }
    return candidate;
  }

  private IndexableField[] all(Document document, String key) {
    return content.containsKey(key) ? document.getFields(content.get(key)) : new IndexableField[0];
  }

  private static String asText(IndexableField value) {
    return value.binaryValue() != null ? value.binaryValue().utf8ToString() : value.stringValue();
  }

  /** Of what DateTools writes, the server reads days and seconds but not milliseconds. */
  private static String asDate(String date) throws IOException {
    try {
      return date.matches("\\d{17}") ? Instant.ofEpochMilli(DateTools.stringToTime(date)).toString() : date;
    } catch (ParseException e) {
      throw new IOException("cannot read the date " + date, e);
    }
  }
}
