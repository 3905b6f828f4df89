import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.document.Document;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.BytesRef;

/** Finds and sends the documents of one segment, by their numbers within it. */
final class Segment {
  /** Where Anserini and OpenSearch keep the record that a document was made from. */
  private static final List<String> RECORD_FIELDS = List.of("raw", "_source");

  private final LeafReaderContext leaf;
  private final CodecReader reader;
  private final Request request;
  private final Wire wire;
  private final StoredFieldsReader stored;
  private final Values ids;
  private final Map<Integer, String> hitIds = new HashMap<>();

  Segment(LeafReaderContext leaf, Request request, Wire wire) {
    this.leaf = leaf;
    this.request = request;
    this.wire = wire;
    reader = (CodecReader) leaf.reader();
    stored = reader.getFieldsReader();
    ids = new Values(reader, request.idField);
  }

  int base() {
    return leaf.docBase;
  }

  int[] liveDocuments() {
    return IntStream.range(0, reader.maxDoc()).filter(this::isLive).toArray();
  }

  private boolean isLive(int doc) {
    Bits live = reader.getLiveDocs();
    return live == null || live.get(doc);
  }

  /** Returns a document's id as a run spells it, or null if it has none. */
  String id(int doc) throws IOException {
    return id(doc, Values.load(stored, doc, request.idField));
  }

  private String id(int doc, Document fields) throws IOException {
    String id = ids.first(doc, fields);
    if (id == null || id.isEmpty()) {
      wire.warnOnce("no id", "documents with no stored value in the id field \"" + request.idField + "\" are left out");
      return null;
    }
    String encoded = Ids.encode(id);
    if (!encoded.equals(id)) {
      wire.warnOnce("space", "a run cannot hold white space in an id, so \"" + id + "\" becomes " + encoded + ", and others alike");
    }
    return encoded;
  }

  /** Returns the id of a search's hit, and remembers the hit. */
  String idOfHit(int doc) throws IOException {
    if (!hitIds.containsKey(doc)) {
      hitIds.put(doc, id(doc));
    }
    return hitIds.get(doc);
  }

  int[] hits() {
    return hitIds.keySet().stream().mapToInt(Integer::intValue).toArray();
  }

  /** Returns the live documents that may have one of these ids: all of them, unless ids can be looked up. */
  int[] candidates(Set<String> wanted) throws IOException {
    if (wanted.isEmpty()) {
      return new int[0];
    }
    if (!idsAreTerms()) {
      return liveDocuments();
    }
    IntStream.Builder docs = IntStream.builder();
    TermsEnum terms = reader.terms(request.idField).iterator();
    PostingsEnum postings = null;
    for (String id : wanted) {
      for (String spelling : id.contains("%") ? List.of(id, Ids.decode(id)) : List.of(id)) {
        if (terms.seekExact(new BytesRef(spelling))) {
          postings = terms.postings(postings, PostingsEnum.NONE);
          while (postings.nextDoc() != DocIdSetIterator.NO_MORE_DOCS) {
            docs.add(postings.docID());
          }
        }
      }
    }
    return docs.build().filter(this::isLive).sorted().toArray();
  }

  /** Tests for a keyword field whose terms are spelt as its values are. */
  private boolean idsAreTerms() throws IOException {
    FieldInfo info = reader.getFieldInfos().fieldInfo(request.idField);
    Terms terms = reader.terms(request.idField);
    if (terms == null || info.getIndexOptions() != IndexOptions.DOCS) {
      return false;
    }
    String first = ids.first(0, Values.load(stored, 0, request.idField));
    return first != null && terms.iterator().seekExact(new BytesRef(first));
  }

  /** Sends these documents, which are in ascending order. */
  void send(int[] docs) throws IOException {
    // The merging reader decompresses a block once for all its documents.
    StoredFieldsReader source = docs.length > reader.maxDoc() / 16 ? stored.getMergeInstance() : stored;
    Values dates = new Values(reader, request.dateField);
    Vectors vectors = new Vectors(reader, request.vectorField);
    String textField = request.textField.isEmpty() ? request.field : request.textField;
    String[] fields = Stream.concat(Stream.of(request.idField, request.dateField, textField), RECORD_FIELDS.stream()).toArray(String[]::new);
    Inverter inverter = new Inverter(reader, request.field, request.batchTokens, docs);
    for (int i = 0; i < docs.length; i++) {
      Document values = Values.load(source, docs[i], fields);
      String id = id(docs[i], values);
      if (id == null) {
        continue;
      }
      String text = RECORD_FIELDS.contains(textField) ? "" : firstStored(values, List.of(textField));
      String kept = text.isEmpty() ? firstStored(values, RECORD_FIELDS) : "";
      String date = Objects.requireNonNullElse(dates.first(docs[i], values), "");
      inverter.writeTokens(i, wire.begin(Wire.DOCUMENT).text(id).text(text).text(kept).text(date).text(vectors.of(docs[i])));
      wire.send();
    }
  }

  private static String firstStored(Document values, List<String> fields) {
    return fields.stream().map(field -> Values.storedText(values, field)).filter(Objects::nonNull).findFirst().orElse("");
  }
}
