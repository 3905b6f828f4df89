package secondpass.lucene;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Posts requests to /v1/rerank. Whatever goes wrong is an IOException. */
final class Server {
  private static final Gson GSON = new Gson();

  private final HttpClient client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final URI endpoint;
  private final HttpRequest.Builder template;
  private final Duration timeout;

  Server(URI address, String token, Duration timeout) {
    this.timeout = timeout;
    endpoint = URI.create(address.toString().replaceFirst("/*$", "/v1/rerank"));
    template = HttpRequest.newBuilder(endpoint).timeout(timeout).header("Content-Type", "application/json");
    if (token != null) {
      template.header("Authorization", "Bearer " + token.strip());
    }
  }

  Answer rerank(JsonObject request) throws IOException {
    HttpResponse<String> response = post(request.toString());
    String answered = endpoint + " answered " + response.statusCode();
    Answer answer;
    try {
      answer = GSON.fromJson(response.body(), Answer.class);
    } catch (JsonParseException e) {
      throw new IOException(answered + ", but not in JSON", e);
    }
    if (answer != null && answer.error != null) {
      throw new IOException(answered + ": " + answer.error);
    }
    if (answer == null || answer.candidates == null) {
      throw new IOException(answered + ", but with no ranking");
    }
    return answer;
  }

  /** A request's own timeout ends with the headers, so the wait for the body is bounded here. */
  private HttpResponse<String> post(String body) throws IOException {
    HttpRequest request = template.copy().POST(HttpRequest.BodyPublishers.ofString(body)).build();
    Future<HttpResponse<String>> pending = client.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    try {
      return pending.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw timedOut();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof HttpTimeoutException) {
        throw timedOut();
      }
      throw new IOException("no answer from " + endpoint + ": " + e.getCause(), e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for " + endpoint);
    } finally {
      pending.cancel(true);
    }
  }

  private HttpTimeoutException timedOut() {
    return new HttpTimeoutException("no answer from " + endpoint + " within " + timeout.toMillis() + " ms");
  }
}
