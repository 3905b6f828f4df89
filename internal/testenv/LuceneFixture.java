import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.custom.CustomAnalyzer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.document.DateTools;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MultiDocValues;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.SoftDeletesDirectoryReaderWrapper;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.BytesRef;

/**
 * Analyses text, and builds and searches indexes, for lucene.go. The arguments are a command, a folder, an analyzer
 * class and a number; the input is rows of Base64 fields.
 */
final class LuceneFixture {
  private static final String SOFT_DELETES = "soft_deletes";

  private LuceneFixture() {}

  public static void main(String[] args) throws IOException, ParseException, ReflectiveOperationException {
    List<String[]> rows = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.US_ASCII))
        .lines().map(LuceneFixture::decode).collect(Collectors.toList());
    try (Directory directory = FSDirectory.open(Path.of(args[1]));
        Analyzer analyzer = analyzer(args[2])) {
      if (args[0].equals("index")) {
        index(directory, analyzer, Integer.parseInt(args[3]), rows);
      } else if (args[0].equals("analyze")) {
        analyze(analyzer, rows);
      } else {
        search(directory, analyzer, Integer.parseInt(args[3]), rows);
      }
    }
  }

  /** Takes a class, or the names of filters to follow the whitespace tokenizer, with a plus before each. */
  private static Analyzer analyzer(String name) throws IOException, ReflectiveOperationException {
    if (!name.startsWith("+")) {
      return Class.forName(name).asSubclass(Analyzer.class).getConstructor().newInstance();
    }
    CustomAnalyzer.Builder builder = CustomAnalyzer.builder().withTokenizer("whitespace");
    for (String filter : name.substring(1).split("\\+")) {
      builder.addTokenFilter(filter);
    }
    return builder.build();
  }

  /** Prints each row's terms, in Base64, with a space for every step in position. */
  private static void analyze(Analyzer analyzer, List<String[]> rows) throws IOException {
    StringBuilder out = new StringBuilder();
    for (String[] row : rows) {
      StringBuilder terms = new StringBuilder();
      try (TokenStream stream = analyzer.tokenStream("contents", row[0])) {
        CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
        PositionIncrementAttribute step = stream.addAttribute(PositionIncrementAttribute.class);
        stream.reset();
        while (stream.incrementToken()) {
          terms.append(" ".repeat(step.getPositionIncrement())).append(term);
        }
        stream.end();
      }
      out.append(Base64.getEncoder().encodeToString(terms.toString().getBytes(StandardCharsets.UTF_8))).append('\n');
    }
    System.out.print(out);
  }

  private static String[] decode(String line) {
    return Arrays.stream(line.split("\t", -1))
        .map(field -> new String(Base64.getDecoder().decode(field), StandardCharsets.UTF_8)).toArray(String[]::new);
  }

  /** A row is an action, an id and, to add a document, its text, its time in milliseconds and its vector. */
  private static void index(Directory directory, Analyzer analyzer, int segmentSize, List<String[]> rows)
      throws IOException, ReflectiveOperationException {
    IndexWriterConfig config = new IndexWriterConfig(analyzer).setMergePolicy(NoMergePolicy.INSTANCE).setSoftDeletesField(SOFT_DELETES);
    if (segmentSize > 0) {
      config.setMaxBufferedDocs(segmentSize);
    }
    try (IndexWriter writer = new IndexWriter(directory, config)) {
      for (String[] row : rows) {
        if (row[0].equals("delete")) {
          writer.deleteDocuments(new Term("id", row[1]));
          continue;
        }
        if (row[0].equals("soft delete")) {
          writer.updateDocValues(new Term("id", row[1]), new NumericDocValuesField(SOFT_DELETES, 1));
          continue;
        }
        Document doc = new Document();
        doc.add(new StringField("id", row[1], Field.Store.YES));
        doc.add(new SortedDocValuesField("id_values", new BytesRef(row[1])));
        doc.add(new TextField("contents", row[2], Field.Store.YES));
        if (!row[3].isEmpty()) {
          doc.add(new StoredField("date", Long.parseLong(row[3])));
        }
        if (!row[4].isEmpty()) {
          addVector(doc, row[4].split(" "));
        }
        if (row[0].equals("add variants")) {
          addVariants(doc, row[1], row[2], row[3]);
        }
        writer.addDocument(doc);
      }
    }
  }

  /** Goes by reflection, so that this file compiles against Lucene 8 too. */
  private static void addVector(Document doc, String[] numbers) throws ReflectiveOperationException {
    float[] floats = new float[numbers.length];
    byte[] bytes = new byte[numbers.length];
    for (int i = 0; i < numbers.length; i++) {
      floats[i] = Float.parseFloat(numbers[i]);
      bytes[i] = (byte) floats[i];
    }
    doc.add(vectorField("KnnFloatVectorField", "embedding", floats));
    doc.add(vectorField("KnnByteVectorField", "embedding_bytes", bytes));
  }

  private static Field vectorField(String type, String name, Object vector) throws ReflectiveOperationException {
    return Class.forName("org.apache.lucene.document." + type).asSubclass(Field.class)
        .getConstructor(String.class, vector.getClass()).newInstance(name, vector);
  }

  private static void addVariants(Document doc, String id, String text, String time) {
    FieldType vectors = new FieldType(TextField.TYPE_NOT_STORED);
    vectors.setStoreTermVectors(true);
    vectors.setStoreTermVectorPositions(true);
    FieldType counts = new FieldType(TextField.TYPE_NOT_STORED);
    counts.setIndexOptions(IndexOptions.DOCS_AND_FREQS);
    doc.add(new TextField("unstored", text, Field.Store.NO));
    doc.add(new Field("vectors", text, vectors));
    doc.add(new Field("counts", text, counts));
    doc.add(new StoredField("path", id));
    if (!time.isEmpty()) {
      long millis = Long.parseLong(time);
      doc.add(new LongPoint("modified", millis));
      doc.add(new NumericDocValuesField("date_values", millis));
      doc.add(new StoredField("date_text", DateTools.timeToString(millis, DateTools.Resolution.MILLISECOND)));
    }
  }

  /** A row is a query. Each hit prints as the query's index, a score and an id in Base64. */
  private static void search(Directory directory, Analyzer analyzer, int hits, List<String[]> rows)
      throws IOException, ParseException {
    try (DirectoryReader reader = new SoftDeletesDirectoryReaderWrapper(DirectoryReader.open(directory), SOFT_DELETES)) {
      IndexSearcher searcher = new IndexSearcher(reader);
      searcher.setSimilarity(new BM25Similarity(0.9f, 0.4f));
      QueryParser parser = new QueryParser("contents", analyzer);
      String[] ids = encodedIds(reader);
      StringBuilder out = new StringBuilder();
      for (int query = 0; query < rows.size(); query++) {
        for (ScoreDoc hit : searcher.search(parser.parse(rows.get(query)[0]), hits).scoreDocs) {
          out.append(query).append(' ').append(hit.score).append(' ').append(ids[hit.doc]).append('\n');
        }
      }
      System.out.print(out);
    }
  }

  private static String[] encodedIds(DirectoryReader reader) throws IOException {
    String[] ids = new String[reader.maxDoc()];
    SortedDocValues values = MultiDocValues.getSortedValues(reader, "id_values");
    for (int doc = 0; doc < ids.length && values.advanceExact(doc); doc++) {
      ids[doc] = Base64.getEncoder().encodeToString(BytesRef.deepCopyOf(values.lookupOrd(values.ordValue())).bytes);
    }
    return ids;
  }
}
