import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiTerms;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.BytesRef;

/** Reads a request from standard input and streams the index to standard output. */
final class Exporter {
  private final Request request;
  private final IndexReader reader;
  private final Wire wire;
  private final List<Segment> segments = new ArrayList<>();

  private Exporter(Request request, IndexReader reader, Wire wire) throws IOException {
    this.request = request;
    this.reader = reader;
    this.wire = wire;
    for (LeafReaderContext leaf : reader.leaves()) {
      segments.add(new Segment(leaf, request, wire));
    }
  }

  public static void main(String[] args) throws IOException {
    System.setOut(System.err); // whatever a library prints must stay out of the stream
    Request request = new Request(System.in);
    Wire wire = new Wire();
    try (IndexReader reader = Indexes.open(request.shards)) {
      Indexes.checkFields(reader, request);
      new Exporter(request, reader, wire).export();
      wire.begin(Wire.END).send();
    } catch (Refusal e) {
      wire.begin(Wire.ERROR).text(e.getMessage()).send();
    } catch (OutOfMemoryError e) {
      wire.begin(Wire.ERROR).text("Java ran out of memory; give it more, as in JDK_JAVA_OPTIONS=-Xmx8g").send();
    } catch (IOException | RuntimeException e) {
      wire.begin(Wire.ERROR).text("Lucene failed on " + String.join(", ", request.shards) + ": " + e).send();
    }
    wire.flush();
  }

  private void export() throws IOException {
    Topics topics = new Topics(request, reader); // first, so that a wrong analyzer fails at once
    sendStatistics();
    topics.send(wire);
    for (int topic = 0; topic < request.topics.size() && !request.search.isEmpty(); topic++) {
      sendRanking(topics, topic);
    }
    sendDocuments();
  }

  private void sendStatistics() throws IOException {
    if (reader.hasDeletions()) {
      wire.warn("the index has deleted documents (" + reader.numDeletedDocs() + "); they are left out,"
          + " but its statistics and Lucene's scores count them until segments are merged");
    }
    Terms terms = MultiTerms.getTerms(reader, request.field);
    if (!terms.hasPositions()) {
      wire.warn("the field \"" + request.field + "\" has no positions, so no phrase or window will match"
          + (terms.hasFreqs() ? "" : "; nor has it frequencies, so each term counts once in a document"));
    }
    long size = 0;
    for (TermsEnum each = terms.iterator(); each.next() != null; ) {
      size++;
    }
    wire.begin(Wire.TOTALS).number(terms.getDocCount()).number(terms.getSumTotalTermFreq()).number(size).send();
    TermsEnum each = terms.iterator();
    for (BytesRef term = each.next(); term != null; term = each.next()) {
      wire.begin(Wire.TERM).text(term).number(each.docFreq()).number(each.totalTermFreq()).send();
    }
  }

  private void sendRanking(Topics topics, int topic) throws IOException {
    List<String> ids = new ArrayList<>();
    List<Float> scores = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (ScoreDoc hit : topics.search(topic)) {
      Segment segment = segments.get(ReaderUtil.subIndex(hit.doc, reader.leaves()));
      String id = segment.idOfHit(hit.doc - segment.base());
      if (id == null) {
        continue;
      }
      if (seen.add(id)) {
        ids.add(id);
        scores.add(hit.score);
      } else {
        wire.warnOnce("duplicate", "several documents have one id, such as " + id + "; a ranking keeps the best of them");
      }
    }
    wire.begin(Wire.RANKING).number(topic).number(ids.size());
    for (int i = 0; i < ids.size(); i++) {
      wire.text(ids.get(i)).text(scores.get(i).toString());
    }
    wire.send();
  }

  private void sendDocuments() throws IOException {
    Set<String> missing = new HashSet<>(request.only);
    for (Segment segment : segments) {
      int[] docs = request.everything ? segment.liveDocuments() : named(segment, missing);
      segment.send(docs);
    }
    if (!missing.isEmpty()) {
      wire.warn(missing.size() + " of the " + request.only.size() + " documents asked for are not in the field \""
          + request.idField + "\" of the index, such as " + missing.stream().sorted().findFirst().orElseThrow());
    }
  }

  /** Returns the documents that the request or the search names, and takes their ids from missing. */
  private int[] named(Segment segment, Set<String> missing) throws IOException {
    IntStream.Builder docs = IntStream.builder();
    for (int doc : segment.candidates(request.only)) {
      String id = segment.id(doc);
      if (request.only.contains(id)) {
        docs.add(doc);
        missing.remove(id);
      }
    }
    if (request.onlyHits) {
      Arrays.stream(segment.hits()).forEach(docs);
    }
    return docs.build().sorted().distinct().toArray();
  }
}
