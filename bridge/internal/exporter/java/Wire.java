import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;

/** Writes the frames that wire.go describes. */
final class Wire {
  static final char TOTALS = 'S';
  static final char TERM = 'T';
  static final char TOPIC = 'Q';
  static final char RANKING = 'R';
  static final char DOCUMENT = 'D';
  static final char WARNING = 'W';
  static final char ERROR = 'E';
  static final char END = '.';

  private final DataOutputStream out =
      new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16));
  private final BytesRefBuilder frame = new BytesRefBuilder();
  private final Set<String> warned = new HashSet<>();

  Wire() throws IOException {
    out.writeBytes("\nsecondpass export\n");
  }

  Wire begin(char kind) {
    frame.clear();
    return number(kind);
  }

  Wire number(long n) {
    for (; (n & ~0x7fL) != 0; n >>>= 7) {
      frame.append((byte) (n | 0x80));
    }
    frame.append((byte) n);
    return this;
  }

  Wire text(BytesRef bytes) {
    number(bytes.length);
    frame.append(bytes);
    return this;
  }

  Wire text(String text) {
    return text(new BytesRef(text.getBytes(StandardCharsets.UTF_8)));
  }

  void send() throws IOException {
    out.writeInt(frame.length());
    out.write(frame.bytes(), 0, frame.length());
  }

  void warn(String message) throws IOException {
    begin(WARNING).text(message).send();
  }

  void warnOnce(String kind, String message) throws IOException {
    if (warned.add(kind)) {
      warn(message);
    }
  }

  void flush() throws IOException {
    out.flush();
  }
}
