import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import org.opensearch.analysis.common.CommonAnalysisPlugin;
import org.opensearch.common.settings.Settings;
import org.opensearch.http.HttpServerTransport;
import org.opensearch.node.InternalSettingsPreparer;
import org.opensearch.node.Node;
import org.opensearch.transport.Netty4Plugin;

/** Runs one node of OpenSearch on loopback, prints its address, and ends when its input does. */
final class OpenSearchLauncher extends Node {
  private OpenSearchLauncher(Settings settings) {
    super(InternalSettingsPreparer.prepareEnvironment(settings, Map.of(), null, () -> "test"), List.of(Netty4Plugin.class, CommonAnalysisPlugin.class), true);
  }

  /** Takes an empty folder. */
  public static void main(String[] args) throws Exception {
    Node node = new OpenSearchLauncher(Settings.builder()
        .put("path.home", args[0])
        .put("network.host", "127.0.0.1")
        .put("http.port", 0)
        .put("transport.port", 0)
        .put("discovery.type", "single-node")
        .put("cluster.routing.allocation.disk.threshold_enabled", false)
        .build()).start();
    System.out.println("listening http://" + node.injector().getInstance(HttpServerTransport.class).boundAddress().publishAddress());
    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(0);
  }
}
