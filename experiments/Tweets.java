import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.FSDirectory;

/**
 * The engine's side of the search, expand, search loop, for Lucene 9 or 10.
 *
 * <pre>
 * Tweets index  DIR TWEETS            lines of id, Unix time and text, with tabs between
 * Tweets search DIR TOPICS [QUERIES]  TOPICS likewise; QUERIES is what expand wrote
 * </pre>
 */
public final class Tweets {
  private Tweets() {}

  public static void main(String[] args) throws IOException, ParseException {
    try (FSDirectory directory = FSDirectory.open(Path.of(args[1]))) {
      if (args[0].equals("index")) {
        index(directory, rows(args[2]));
        return;
      }
      Map<String, String> expanded = new HashMap<>();
      if (args.length > 3) {
        rows(args[3]).forEach(row -> expanded.put(row[0], row[1]));
      }
      search(directory, rows(args[2]), expanded);
    }
  }

  private static List<String[]> rows(String path) throws IOException {
    return Files.readAllLines(Path.of(path)).stream().map(line -> line.split("\t", 3)).toList();
  }

  private static long millis(String[] row) {
    return 1000 * Long.parseLong(row[1]);
  }

  private static void index(FSDirectory directory, List<String[]> tweets) throws IOException {
    try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig(new EnglishAnalyzer()))) {
      for (String[] tweet : tweets) {
        writer.addDocument(
            List.of(
                new StringField("id", tweet[0], Field.Store.YES),
                new LongPoint("date", millis(tweet)),
                new TextField("contents", tweet[2], Field.Store.YES)));
      }
    }
  }

  /** Prints a TREC run. As the track asked, no tweet is later than its topic. */
  private static void search(FSDirectory directory, List<String[]> topics, Map<String, String> expanded)
      throws IOException, ParseException {
    QueryParser parser = new QueryParser("contents", new EnglishAnalyzer());
    try (DirectoryReader reader = DirectoryReader.open(directory);
        PrintWriter out = new PrintWriter(System.out, false, StandardCharsets.UTF_8)) {
      IndexSearcher searcher = new IndexSearcher(reader);
      searcher.setSimilarity(new BM25Similarity(0.9f, 0.4f));
      for (String[] topic : topics) {
        BooleanQuery query =
            new BooleanQuery.Builder()
                .add(parser.parse(expanded.getOrDefault(topic[0], QueryParser.escape(topic[2]))), Occur.MUST)
                .add(LongPoint.newRangeQuery("date", Long.MIN_VALUE, millis(topic)), Occur.FILTER)
                .build();
        int rank = 0;
        for (ScoreDoc hit : searcher.search(query, 1000).scoreDocs) {
          String id = searcher.storedFields().document(hit.doc).get("id");
          out.println(topic[0] + " Q0 " + id + " " + ++rank + " " + hit.score + " lucene");
        }
      }
    }
  }
}
