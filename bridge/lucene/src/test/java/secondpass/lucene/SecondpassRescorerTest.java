package secondpass.lucene;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.document.DateTools;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.Version;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecondpassRescorerTest {
  /** BM25 ranks these in order, from the shortest. Each is an hour newer than the one before. */
  private static final List<String> TEXTS = List.of(
      "bridge", "bridge \"closed\"", "RT @port: bridge", "café by the old bridge", "no ferry and no bridge for a week");
  private static final int LINKED = 1;
  private static final int RETWEET = 2;
  private static final Instant START = Instant.parse("2026-03-04T00:00:00Z");
  private static final Query QUERY = new TermQuery(new Term("contents", "bridge"));

  @TempDir static Path folder;
  private static String database;
  private static IndexSearcher searcher;
  private static TopDocs firstPass;
  private static Serve longestFirst;

  @BeforeAll
  static void indexAndServe() throws IOException, InterruptedException {
    ByteBuffersDirectory directory = new ByteBuffersDirectory();
    StringBuilder table = new StringBuilder("id\ttext\n");
    try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig().setMaxBufferedDocs(2))) {
      for (int i = 0; i < TEXTS.size(); i++) {
        writer.addDocument(document(i));
        table.append("00").append(i).append('\t').append(TEXTS.get(i)).append('\n');
        table.append("my%20docs/").append(i).append('\t').append(TEXTS.get(i)).append('\n');
      }
    }
    searcher = new IndexSearcher(DirectoryReader.open(directory));
    firstPass = searcher.search(QUERY, 10);
    database = folder.resolve("job.db").toString();
    Serve.run("import", "docs", "--db", database, "--analyzer", "standard", Files.writeString(folder.resolve("docs.tsv"), table).toString());
    longestFirst = serve("length=2,base=0.5");
  }

  private static Document document(int i) {
    long millis = START.plusSeconds(3600L * i).toEpochMilli();
    Document document = new Document();
    document.add(new StoredField("id", "00" + i));
    document.add(new StoredField("unknown_id", i + 100));
    document.add(new SortedDocValuesField("id_values", new BytesRef("00" + i)));
    document.add(new StoredField("path", "my docs/" + i));
    document.add(new StoredField("parent", "p" + i % 2));
    document.add(new TextField("contents", TEXTS.get(i), Field.Store.YES));
    document.add(new StoredField("millis", millis));
    document.add(new StoredField("date_tools", DateTools.timeToString(millis, DateTools.Resolution.MILLISECOND)));
    if (i == LINKED) {
      document.add(new StoredField("link", "https://example.org/closure"));
    }
    return document;
  }

  @AfterAll
  static void stop() throws IOException {
    longestFirst.close();
    searcher.getIndexReader().close();
  }

  private static Serve serve(String weights, String... options) throws IOException {
    List<String> all = new ArrayList<>(List.of("--db", database, "--weights", weights));
    all.addAll(List.of(options));
    return new Serve(all.toArray(new String[0]));
  }

  private static int[] order(TopDocs hits) {
    return Arrays.stream(hits.scoreDocs).mapToInt(hit -> hit.doc).toArray();
  }

  private static int[] order(Secondpass.Builder client) {
    return order(client.build().rescorer("bridge").rescore(searcher, firstPass, 10));
  }

  private static Explanation explain(SecondpassRescorer rescorer, int doc) throws IOException {
    return rescorer.explain(searcher, searcher.explain(QUERY, doc), doc);
  }

  private static IOException assertKeepsTheOrder(Secondpass.Builder client, TopDocs hits, String cause) throws IOException {
    List<IOException> reported = new ArrayList<>();
    SecondpassRescorer rescorer = client.onFailure(reported::add).build().rescorer("bridge");
    assertArrayEquals(Arrays.copyOf(hits.scoreDocs, 3), rescorer.rescore(searcher, hits, 3).scoreDocs);
    IOException failure = rescorer.failure().orElseThrow();
    assertEquals(List.of(failure), reported);
    assertTrue(failure.getMessage().contains(cause), failure.getMessage());
    assertEquals(firstPass.scoreDocs[0].score, explain(rescorer, 0).getValue());
    assertTrue(explain(rescorer, 0).getDescription().contains(cause));
    return failure;
  }

  @Test
  void runsOnTheLuceneThatWasAskedFor() {
    assertEquals(System.getProperty("lucene.version"), Version.LATEST.toString());
  }

  @Test
  void reordersAllHitsAndThenKeepsTheBest() {
    SecondpassRescorer rescorer = longestFirst.client().build().rescorer("bridge");
    TopDocs top = rescorer.rescore(searcher, firstPass, 2);
    assertArrayEquals(new int[] {4, 3}, order(top));
    assertTrue(top.scoreDocs[0].score > top.scoreDocs[1].score);
    assertSame(firstPass.totalHits, top.totalHits);
    assertTrue(rescorer.failure().isEmpty());
    assertArrayEquals(new int[] {0, 1, 2, 3, 4}, order(firstPass));
  }

  @Test
  void sendsTextForDocumentsThatTheDatabaseLacks() {
    SecondpassRescorer blind = longestFirst.client().idField("unknown_id").build().rescorer("bridge");
    assertArrayEquals(order(firstPass), order(blind.rescore(searcher, firstPass, 10)));
    assertTrue(blind.warnings().toString().contains("5 of the 5 candidates are not stored"));
    assertArrayEquals(new int[] {4, 3, 2, 1, 0}, order(longestFirst.client().idField("unknown_id").textField("contents")));
  }

  @Test
  void sendsDatesAndUrls() throws IOException {
    try (Serve server = serve("recency=1,has_url=10")) {
      for (String date : List.of("millis", "date_tools")) {
        assertArrayEquals(new int[] {LINKED, 4, 3, 2, 0}, order(server.client().textField("contents").dateField(date).urlField("link")));
      }
    }
  }

  @Test
  void explanationsAddUpToTheScores() throws IOException {
    SecondpassRescorer rescorer = longestFirst.client().build().rescorer("bridge", START);
    for (ScoreDoc hit : rescorer.rescore(searcher, firstPass, 10).scoreDocs) {
      Explanation explanation = explain(rescorer, hit.doc);
      assertEquals(hit.score, explanation.getValue());
      assertEquals(hit.score, Arrays.stream(explanation.getDetails()).mapToDouble(part -> part.getValue().doubleValue()).sum(), 1e-6);
      assertTrue(explanation.toString().contains("length, product of:"));
      assertTrue(explanation.toString().contains("BM25Similarity"));
    }
  }

  @Test
  void explainsWhatItDidNotScore() throws IOException {
    try (Serve server = serve("length=1", "--depth", "2", "--drop", "retweets")) {
      SecondpassRescorer rescorer = server.client().build().rescorer("bridge");
      assertTrue(explain(rescorer, 0).getDescription().contains("not among the hits"));
      assertArrayEquals(new int[] {1, 0, 3}, order(rescorer.rescore(searcher, searcher.search(QUERY, 4), 10)));
      assertFalse(explain(rescorer, RETWEET).isMatch());
      assertTrue(explain(rescorer, 3).getDescription().contains("first-pass order"));
      assertEquals(firstPass.scoreDocs[4].score, explain(rescorer, 4).getValue());
    }
  }

  @Test
  void keepsTheOrderOnATimeout() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      Secondpass.Builder client = Secondpass.at(URI.create("http://127.0.0.1:" + silent.getLocalPort())).timeout(Duration.ofMillis(100));
      assertInstanceOf(HttpTimeoutException.class, assertKeepsTheOrder(client, firstPass, "within 100 ms"));
    }
  }

  @Test
  void keepsTheOrderWhenRefusedOrAlone() throws IOException {
    try (Serve server = serve("length=1", "--token-file", Files.writeString(folder.resolve("token"), "sesame\n").toString())) {
      SecondpassRescorer admitted = server.client().token("sesame").build().rescorer("bridge");
      assertArrayEquals(new int[] {4, 3, 2, 1, 0}, order(admitted.rescore(searcher, firstPass, 10)));
      assertKeepsTheOrder(server.client().token("barley"), firstPass, "401");
      server.stop();
      assertThrows(IOException.class, () -> explain(admitted, 0));
      assertKeepsTheOrder(server.client().token("sesame"), firstPass, "no answer from");
    }
  }

  @Test
  void keepsTheOrderOfHitsThatCannotBeSent() throws IOException {
    assertKeepsTheOrder(longestFirst.client().idField("absent"), firstPass, "no stored field \"absent\"");
    assertKeepsTheOrder(longestFirst.client(), searcher.search(QUERY, 10, Sort.INDEXORDER), "has no score");
  }

  @Test
  void takesIdsAsAnImportDoes() {
    assertArrayEquals(order(longestFirst.client()), order(longestFirst.client().idField("id_values")));
    SecondpassRescorer spaced = longestFirst.client().idField("path").build().rescorer("bridge");
    spaced.rescore(searcher, firstPass, 10);
    assertEquals(List.of(), spaced.warnings());
    // The hits 0, 2 and 4 share an id, and 1 and 3 another.
    assertArrayEquals(new int[] {1, 0, 2, 3, 4}, order(longestFirst.client().idField("parent").textField("contents")));
  }

  @Test
  void refusesOptionsThatCannotWork() {
    assertThrows(IllegalStateException.class, () -> longestFirst.client().dateField("millis").build());
    assertThrows(IllegalArgumentException.class, () -> longestFirst.client().timeout(Duration.ZERO));
    assertThrows(IllegalArgumentException.class, () -> Secondpass.at(URI.create("localhost:8080")).build());
  }
}
