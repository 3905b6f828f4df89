import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.codecs.TermVectorsReader;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.Fields;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/**
 * The work of "import docs" and "rerank --weights kl=-1 --set mu=100", done with Lucene 8, 9 or 10
 * on every core.
 *
 * <pre>
 * Baseline index   INDEX DOCS      DOCS has an id, a tab and a text on each line
 * Baseline rescore INDEX RUN OUT   RUN has each topic's best candidate first
 * </pre>
 */
final class Baseline {
  private static final String ID = "id";
  private static final String TEXT = "text";
  private static final int CONTEXT_DOCS = 10;
  private static final int CONTEXT_TERMS = 20;
  private static final double MU = 100;

  private static final class Candidate {
    final String id;
    final Map<String, Long> counts = new HashMap<>();
    long length;
    double score;

    Candidate(String id) {
      this.id = id;
    }
  }

  private Baseline() {}

  public static void main(String[] args) throws IOException {
    try (Directory index = FSDirectory.open(Path.of(args[1]));
        BufferedReader input = Files.newBufferedReader(Path.of(args[2]))) {
      if (args[0].equals("index")) {
        index(index, input);
      } else {
        rescore(index, input, Path.of(args[3]));
      }
    }
  }

  private static void index(Directory index, BufferedReader docs) throws IOException {
    FieldType withVectors = new FieldType(TextField.TYPE_STORED);
    withVectors.setStoreTermVectors(true);
    withVectors.setStoreTermVectorPositions(true);
    IndexWriterConfig config = new IndexWriterConfig(new EnglishAnalyzer());
    try (IndexWriter writer = new IndexWriter(index, config.setRAMBufferSizeMB(256))) {
      docs.lines().parallel().forEach(line -> add(writer, withVectors, line));
    }
  }

  private static void add(IndexWriter writer, FieldType textType, String line) {
    int tab = line.indexOf('\t');
    Field id = new StringField(ID, line.substring(0, tab), Field.Store.YES);
    try {
      writer.addDocument(List.of(id, new Field(TEXT, line.substring(tab + 1), textType)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void rescore(Directory index, BufferedReader run, Path output) throws IOException {
    Map<String, List<String>> topics = new LinkedHashMap<>();
    for (String line = run.readLine(); line != null; line = run.readLine()) {
      String[] columns = line.split(" ", 4);
      topics.computeIfAbsent(columns[0], topic -> new ArrayList<>()).add(columns[2]);
    }
    try (DirectoryReader reader = DirectoryReader.open(index)) {
      Stream<Map.Entry<String, List<String>>> all = new ArrayList<>(topics.entrySet()).parallelStream();
      Files.writeString(output, all.map(t -> lines(reader, t.getKey(), t.getValue())).collect(Collectors.joining()));
    }
  }

  private static String lines(DirectoryReader reader, String topic, List<String> ids) {
    List<Candidate> candidates = new ArrayList<>();
    try {
      Map<LeafReaderContext, TermVectorsReader> vectors = new HashMap<>();
      for (String id : ids) {
        candidates.add(read(reader, vectors, id));
      }
      rank(reader, candidates);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < candidates.size(); i++) {
      Candidate c = candidates.get(i);
      lines.append(topic + " Q0 " + c.id + " " + (i + 1) + " " + c.score + " lucene\n");
    }
    return lines.toString();
  }

  /** Reads a term vector by the one way that all three versions have. Each topic has readers of its own. */
  private static Candidate read(DirectoryReader reader, Map<LeafReaderContext, TermVectorsReader> readers, String id)
      throws IOException {
    Candidate candidate = new Candidate(id);
    for (LeafReaderContext leaf : reader.leaves()) {
      CodecReader segment = (CodecReader) leaf.reader();
      PostingsEnum match = segment.postings(new Term(ID, id), PostingsEnum.NONE);
      if (match == null || segment.getTermVectorsReader() == null) {
        continue;
      }
      Fields vectors = readers.computeIfAbsent(leaf, l -> segment.getTermVectorsReader().clone()).get(match.nextDoc());
      TermsEnum terms = vectors == null ? TermsEnum.EMPTY : vectors.terms(TEXT).iterator();
      while (terms.next() != null) {
        candidate.counts.put(terms.term().utf8ToString(), terms.totalTermFreq());
        candidate.length += terms.totalTermFreq();
      }
      break;
    }
    return candidate;
  }

  /** Sorts by cross entropy with the context, which orders as the KL divergence does. */
  private static void rank(DirectoryReader reader, List<Candidate> candidates) throws IOException {
    Map<String, Long> context = new HashMap<>();
    for (Candidate top : candidates.subList(0, Math.min(CONTEXT_DOCS, candidates.size()))) {
      top.counts.forEach((term, count) -> context.merge(term, count, Long::sum));
    }
    List<Map.Entry<String, Long>> terms = new ArrayList<>(context.entrySet());
    terms.sort(Map.Entry.comparingByValue(Comparator.reverseOrder()));
    long tokens = reader.getSumTotalTermFreq(TEXT);
    for (Map.Entry<String, Long> term : terms.subList(0, Math.min(CONTEXT_TERMS, terms.size()))) {
      double pseudoCount = MU * reader.totalTermFreq(new Term(TEXT, term.getKey())) / tokens;
      for (Candidate c : candidates) {
        double probability = (c.counts.getOrDefault(term.getKey(), 0L) + pseudoCount) / (c.length + MU);
        c.score += term.getValue() * Math.log(probability);
      }
    }
    candidates.sort((a, b) -> Double.compare(b.score, a.score));
  }
}
