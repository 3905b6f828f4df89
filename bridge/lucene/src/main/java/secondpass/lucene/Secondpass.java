package secondpass.lucene;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The way to one {@code secondpass serve}. Build it once, share it between threads, and take a
 * {@link #rescorer(String) rescorer} for each query.
 */
public final class Secondpass {
  private final Server server;
  private final Fields fields;
  private final Consumer<IOException> onFailure;

  private Secondpass(Builder builder) {
    server = new Server(builder.address, builder.token, builder.timeout);
    fields = new Fields(builder.idField, builder.contentFields);
    onFailure = builder.onFailure;
  }

  /** Starts from the server's address, such as {@code http://127.0.0.1:8080}. */
  public static Builder at(URI address) {
    return new Builder(address);
  }

  /** Returns a rescorer for a query in plain words. Its time is that of its newest hit. */
  public SecondpassRescorer rescorer(String query) {
    return rescorer(query, null);
  }

  /** Returns a rescorer for a query in plain words, asked at the given time. */
  public SecondpassRescorer rescorer(String query, Instant time) {
    return new SecondpassRescorer(server, fields, onFailure, Objects.requireNonNull(query, "query"), time);
  }

  /** The options of a {@link Secondpass}. Every field named here must be stored. */
  public static final class Builder {
    private final URI address;
    private final Map<String, String> contentFields = new HashMap<>();
    private String idField = "id";
    private String token;
    private Duration timeout = Duration.ofSeconds(1);
    private Consumer<IOException> onFailure = failure -> System.getLogger("secondpass")
        .log(Level.WARNING, "keeping the engine's order: " + failure.getMessage());

    private Builder(URI address) {
      this.address = Objects.requireNonNull(address, "address");
    }

    /** Sets the longest wait for the server, from connecting to the last byte: 1 s by default. */
    public Builder timeout(Duration timeout) {
      if (timeout.isNegative() || timeout.isZero()) {
        throw new IllegalArgumentException("the timeout must be positive, not " + timeout);
      }
      this.timeout = timeout;
      return this;
    }

    /** Sets the server's bearer token. */
    public Builder token(String token) {
      this.token = token;
      return this;
    }

    /** Names the field with the id that the database knows: {@code id} by default. */
    public Builder idField(String field) {
      idField = Objects.requireNonNull(field, "field");
      return this;
    }

    /** Sends this field as each hit's text, so that the database need not hold the document. */
    public Builder textField(String field) {
      return send("text", field);
    }

    /** Sends this field with the text as its date: milliseconds, DateTools or a common format. */
    public Builder dateField(String field) {
      return send("date", field);
    }

    /** Sends this field with the text as its URL. */
    public Builder urlField(String field) {
      return send("url", field);
    }

    /** Says whom to tell when the engine's order is kept. By default a warning is logged. */
    public Builder onFailure(Consumer<IOException> listener) {
      onFailure = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Checks the options. It does not contact the server. */
    public Secondpass build() {
      if (!contentFields.isEmpty() && !contentFields.containsKey("text")) {
        throw new IllegalStateException("a date or URL is sent only with the text; name a textField too");
      }
      return new Secondpass(this);
    }

    private Builder send(String key, String field) {
      contentFields.put(key, Objects.requireNonNull(field, "field"));
      return this;
    }
  }
}
