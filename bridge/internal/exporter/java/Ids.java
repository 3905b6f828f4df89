import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.util.BytesRef;

/** Spells ids for a run, whose columns white space would split. */
final class Ids {
  private static final Pattern SPACE = Pattern.compile("[\\p{IsWhite_Space}\\x1c-\\x1f]");
  private static final Pattern ESCAPED_CHARACTER = Pattern.compile("%[0-7C-F]\\p{XDigit}(%[89AB]\\p{XDigit}){0,3}");

  /** Where OpenSearch and Elasticsearch keep an id, packed. */
  static final String SERVER_FIELD = "_id";

  private Ids() {}

  /** Unpacks one by its first byte, which marks UTF-8, or digits in half-bytes. Any other is the bytes of a Base64 id. */
  static String unpack(BytesRef packed) {
    final int utf8 = 0xff;
    final int digits = 0xfe;
    final int escape = 0xfd;
    byte[] all = BytesRef.deepCopyOf(packed).bytes;
    int mark = all.length == 0 ? 0 : all[0] & 0xff;
    byte[] rest = mark < escape ? all : Arrays.copyOfRange(all, 1, all.length);
    if (mark == utf8) {
      return new String(rest, StandardCharsets.UTF_8);
    }
    if (mark != digits) {
      return Base64.getUrlEncoder().withoutPadding().encodeToString(rest);
    }
    StringBuilder number = new StringBuilder();
    for (byte pair : rest) {
      number.append(String.format("%02x", pair));
    }
    return number.toString().replace("f", ""); // which fills the last byte
  }

  static String encode(String id) {
    return SPACE.matcher(id).replaceAll(m -> URLEncoder.encode(m.group(), StandardCharsets.UTF_8).replace("+", "%20"));
  }

  /** Returns the id with its escapes of white space undone. */
  static String decode(String id) {
    return ESCAPED_CHARACTER.matcher(id).replaceAll(m -> {
      String plain = URLDecoder.decode(m.group(), StandardCharsets.UTF_8);
      return Matcher.quoteReplacement(encode(plain).equals(m.group()) ? plain : m.group());
    });
  }
}
