import java.io.IOException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.search.similarities.LMDirichletSimilarity;
import org.apache.lucene.util.BytesRef;

/** Analyses the topics and searches them. */
final class Topics {
  private static final class Token {
    BytesRef term;
    String word;
    int position;
  }

  private final Request request;
  private final IndexSearcher searcher;
  private final List<List<Token>> analysed = new ArrayList<>();

  Topics(Request request, IndexReader reader) throws IOException {
    this.request = request;
    searcher = new IndexSearcher(reader);
    searcher.setSimilarity(request.search.equals("dirichlet")
        ? new LMDirichletSimilarity(request.mu)
        : new BM25Similarity(request.k1, request.b));
    if (request.topics.isEmpty()) {
      return; // lucene-core is enough, then
    }
    try (Analyzer analyzer = newAnalyzer(request.analyzerClass)) {
      for (String text : request.topics) {
        analysed.add(analyse(analyzer, text));
      }
    }
  }

  private static Analyzer newAnalyzer(String name) {
    try {
      Class<? extends Analyzer> type = Class.forName(name).asSubclass(Analyzer.class);
      for (Method method : type.getMethods()) {
        if (method.getName().equals("newDefaultInstance") && method.getParameterCount() == 0) {
          return (Analyzer) method.invoke(null); // as Anserini's are made
        }
      }
      return type.getConstructor().newInstance();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new Refusal("the jars lack the analyzer " + name + " or a class it needs; give its full name, and add its jar to"
          + " --classpath (lucene-analysis-common, or lucene-analyzers-common for Lucene 8, has most)");
    } catch (ClassCastException | ReflectiveOperationException e) {
      throw new Refusal(name + " is not an Analyzer with a public constructor that takes no arguments: " + e);
    }
  }

  private List<Token> analyse(Analyzer analyzer, String text) throws IOException {
    List<Token> tokens = new ArrayList<>();
    try (TokenStream stream = analyzer.tokenStream(request.field, text)) {
      TermToBytesRefAttribute term = stream.getAttribute(TermToBytesRefAttribute.class);
      PositionIncrementAttribute step = stream.addAttribute(PositionIncrementAttribute.class);
      OffsetAttribute offset = stream.addAttribute(OffsetAttribute.class);
      stream.reset();
      for (int position = -1; stream.incrementToken(); ) {
        position += step.getPositionIncrement();
        Token token = new Token();
        token.term = BytesRef.deepCopyOf(term.getBytesRef());
        token.word = text.substring(offset.startOffset(), offset.endOffset()).toLowerCase(Locale.ROOT);
        token.position = position;
        tokens.add(token);
      }
      stream.end();
    }
    return tokens;
  }

  void send(Wire wire) throws IOException {
    for (int topic = 0; topic < analysed.size(); topic++) {
      wire.begin(Wire.TOPIC).number(topic).number(analysed.get(topic).size());
      for (Token token : analysed.get(topic)) {
        wire.text(token.term).number(token.position).text(token.word);
      }
      wire.send();
    }
  }

  /** Searches with one optional clause for each token. */
  ScoreDoc[] search(int topic) throws IOException {
    BooleanQuery.Builder query = new BooleanQuery.Builder();
    for (Token token : analysed.get(topic)) {
      query.add(new TermQuery(new Term(request.field, token.term)), BooleanClause.Occur.SHOULD);
    }
    return searcher.search(query.build(), request.hits).scoreDocs;
  }
}
