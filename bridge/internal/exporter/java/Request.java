import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The options, in the order that wire.go writes them. */
final class Request {
  private final DataInputStream in;

  final List<String> shards;
  final String field;
  String idField;
  final String textField;
  final String dateField;
  final String vectorField;
  final String analyzerClass;
  final String search;
  final int hits;
  final float k1;
  final float b;
  final float mu;
  final long batchTokens;
  final boolean everything;
  final boolean onlyHits;
  final Set<String> only;
  final List<String> topics;

  Request(InputStream stream) throws IOException {
    in = new DataInputStream(new BufferedInputStream(stream));
    shards = texts();
    field = text();
    idField = text();
    textField = text();
    dateField = text();
    vectorField = text();
    analyzerClass = text();
    search = text();
    hits = Integer.parseInt(text());
    k1 = Float.parseFloat(text());
    b = Float.parseFloat(text());
    mu = Float.parseFloat(text());
    batchTokens = Long.parseLong(text());
    everything = Boolean.parseBoolean(text());
    onlyHits = Boolean.parseBoolean(text());
    only = new HashSet<>(texts());
    topics = texts();
  }

  private String text() throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
  }

  private List<String> texts() throws IOException {
    List<String> texts = new ArrayList<>();
    for (int n = in.readInt(); n > 0; n--) {
      texts.add(text());
    }
    return texts;
  }
}
