package dev.venire.app.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.config.ConfigurationFile;
import dev.venire.support.files.YamlReader;
import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The Kubernetes manifests, the dashboard and the release archive agree with the server that they ship with. */
class DeploymentIT extends SharedServerTestBase {
    @Test
    void everyMetricThatKedaOrTheDashboardNamesIsExported() throws Exception {
        server.postMessage("/v1/grade", Fixtures.json(request("", "measured")), GRADE);
        String scrape =
                server.given().accept("text/plain").when().get("/q/metrics").asString();
        Stream<String> panels = new JsonObject(Files.readString(Path.of("k8s/base/dashboard.json")))
                .getJsonArray("panels").stream()
                        .flatMap(panel -> ((JsonObject) panel).getJsonArray("targets").stream())
                        .map(target -> ((JsonObject) target).getString("expr"));
        String trigger = YamlReader.read(Path.of("k8s/overlays/keda/scaled-object.yaml"))
                .findPath("query")
                .asText();
        List<String> names = Stream.concat(panels, Stream.of(trigger))
                .flatMap(query -> Pattern.compile("\\b(?!histogram_)[a-z]+_\\w+")
                        .matcher(query)
                        .results())
                .map(MatchResult::group)
                .toList();

        assertThat(names)
                .contains("venire_scalable_backlog", "jvm_memory_used_bytes")
                .allSatisfy(name -> assertThat(scrape).containsPattern("(?m)^" + name + "[ {]"));
    }

    @Test
    void theClustersConfigurationIsValid() {
        assertThat(ConfigurationFile.load(Path.of("k8s/base/venire.yaml"), Map.of())
                        .server()
                        .drainTimeout()
                        .plusSeconds(20)
                        .toSeconds())
                .isLessThan(YamlReader.read(Path.of("k8s/base/deployment.yaml"))
                        .findPath("terminationGracePeriodSeconds")
                        .asLong());
    }

    @Test
    void theReleaseArchiveGradesTheQuickStartFromAnotherFolder() throws Exception {
        String script = """
                set -e
                archive=$(scripts/release)
                mkdir -p "$0/with a space" "$0/elsewhere"
                tar -xzf "$archive" -C "$0/with a space" --strip-components 1
                ln -s "$0/with a space/bin/venire" "$0/link"
                cd "$0/elsewhere"
                ../link grade "../with a space/examples/quickstart"
                """;
        Process shell = new ProcessBuilder("bash", "-c", script, folder.toString())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(shell.getInputStream().readAllBytes(), UTF_8)).containsPattern("All +6/6");
        assertThat(shell.waitFor()).isZero();
    }
}
