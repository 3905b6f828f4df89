import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spells ids for a run, whose columns white space would split. */
final class Ids {
  private static final Pattern SPACE = Pattern.compile("[\\p{IsWhite_Space}\\x1c-\\x1f]");
  private static final Pattern ESCAPED_CHARACTER = Pattern.compile("%[0-7C-F]\\p{XDigit}(%[89AB]\\p{XDigit}){0,3}");

  private Ids() {}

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
