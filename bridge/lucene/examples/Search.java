import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import secondpass.lucene.Secondpass;

/**
 * Searches an index by BM25 and prints a TREC run. The arguments are INDEX QUERIES [SERVER
 * [send-text]]. A line of QUERIES is an id, a query and perhaps a time, parted by tabs.
 *
 * <p>Without SERVER the queries are in the classic syntax, as secondpass expand writes them. With
 * it they are plain words, and secondpass reranks the hits.
 */
final class Search {
  private static final int HITS = 1000;

  private Search() {}

  public static void main(String[] args) throws IOException, ParseException {
    if (args.length < 2) {
      System.err.println("usage: Search INDEX QUERIES [SERVER [send-text]]");
      System.exit(2);
    }
    Secondpass secondpass = args.length > 2 ? connect(args[2], args.length > 3) : null;
    QueryParser parser = new QueryParser("contents", new EnglishAnalyzer());
    try (Directory directory = FSDirectory.open(Path.of(args[0]));
        DirectoryReader reader = DirectoryReader.open(directory)) {
      IndexSearcher searcher = new IndexSearcher(reader);
      searcher.setSimilarity(new BM25Similarity(0.9f, 0.4f));
      for (String line : Files.readAllLines(Path.of(args[1]))) {
        String[] topic = line.split("\t");
        if (topic[0].equals("id")) {
          continue; // the header
        }
        TopDocs hits = searcher.search(
            secondpass == null ? parser.parse(topic[1]) : parser.createBooleanQuery("contents", topic[1]), HITS);
        if (secondpass != null) {
          Instant time = topic.length > 2 ? Instant.parse(topic[2]) : null;
          hits = secondpass.rescorer(topic[1], time).rescore(searcher, hits, HITS);
        }
        print(topic[0], searcher, hits);
      }
    }
  }

  private static Secondpass connect(String server, boolean sendText) {
    Secondpass.Builder builder = Secondpass.at(URI.create(server)).timeout(Duration.ofSeconds(30));
    return (sendText ? builder.textField("contents").dateField("date").urlField("url") : builder).build();
  }

  private static void print(String topic, IndexSearcher searcher, TopDocs hits) throws IOException {
    int rank = 0;
    for (ScoreDoc hit : hits.scoreDocs) {
      String id = searcher.storedFields().document(hit.doc).get("id");
      System.out.println(topic + " Q0 " + id + " " + ++rank + " " + hit.score + " lucene");
    }
  }
}
