package secondpass.lucene;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The real secondpass, serving on a free loopback port. */
final class Serve implements AutoCloseable {
  private static final String LISTENING = "listening on ";

  private final Process process;
  private final URI address;

  Serve(String... options) throws IOException {
    List<String> command = new ArrayList<>(List.of("serve", "--listen", "127.0.0.1:0"));
    command.addAll(List.of(options));
    process = start(command);
    BufferedReader messages = new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8));
    List<String> before = new ArrayList<>();
    String line;
    while ((line = messages.readLine()) != null && !line.contains(LISTENING)) {
      before.add(line);
    }
    if (line == null) {
      throw new IOException("secondpass did not start: " + before);
    }
    address = URI.create(line.substring(line.indexOf(LISTENING) + LISTENING.length()));
  }

  static void run(String... arguments) throws IOException, InterruptedException {
    Process process = start(List.of(arguments));
    String messages = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), messages);
  }

  private static Process start(List<String> arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(System.getProperty("secondpass")).redirectErrorStream(true);
    builder.command().addAll(arguments);
    builder.environment().remove("SECONDPASS_TOKEN");
    return builder.start();
  }

  /** Starts a client that a busy machine will not time out. */
  Secondpass.Builder client() {
    return Secondpass.at(address).timeout(Duration.ofMinutes(1));
  }

  void stop() {
    process.destroy();
    process.onExit().join();
  }

  @Override
  public void close() {
    stop();
  }
}
