import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.solr.cloud.MiniSolrCloudCluster;
import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;

/** Runs a standalone Solr and a SolrCloud on loopback, prints their addresses, and ends when its input does. */
final class SolrLauncher {
  private SolrLauncher() {}

  /** Takes a Solr home whose configset is named test. */
  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    JettySolrRunner standalone = new JettySolrRunner(home.toString(), JettyConfig.builder().build());
    standalone.start();
    MiniSolrCloudCluster cloud = new MiniSolrCloudCluster(1, Files.createTempDirectory(home.getParent(), "cloud"), JettyConfig.builder().build());
    cloud.uploadConfigSet(home.resolve("configsets/test/conf"), "test");
    System.out.println("listening " + standalone.getBaseUrl() + " " + cloud.getJettySolrRunner(0).getBaseUrl());
    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(0);
  }
}
