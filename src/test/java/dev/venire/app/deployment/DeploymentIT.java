package dev.venire.app.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.venire.config.ConfigurationFile;
import dev.venire.support.files.YamlReader;
import dev.venire.testing.Fixtures;
import dev.venire.testing.Program;
import dev.venire.testing.SharedServerTestBase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The Kubernetes manifests, the dashboard and a release's files agree with the server that they ship with. */
class DeploymentIT extends SharedServerTestBase {
    /** The README's first block of Python, whose last line ends in a comment with its output. */
    private static final Pattern README_EXAMPLE =
            Pattern.compile("(?s)```python\n(?<code>.*?  # (?<output>[^\n]*))\n```");

    /** This server has no spending cap. {@code scripts/interop alerts} checks these metrics, and every label. */
    private static final List<String> METRICS_OF_CAPS = List.of("venire_spent_usd", "venire_spending_cap_usd");

    @Test
    void everyMetricThatKedaTheAlertsOrTheDashboardNameIsExported() throws Exception {
        server.postMessage("/v1/grade", Fixtures.json(request("", "measured")), GRADE);
        String scrape =
                server.given().accept("text/plain").when().get("/q/metrics").asString();
        String queries = Files.readString(Path.of("k8s/base/dashboard.json"))
                + Files.readString(Path.of("k8s/components/monitoring/alerts.yaml"))
                + Files.readString(Path.of("k8s/overlays/keda/scaled-object.yaml"));
        List<String> names = Pattern.compile("\\b(venire|jvm)_\\w+")
                .matcher(queries)
                .results()
                .map(MatchResult::group)
                .filter(name -> !METRICS_OF_CAPS.contains(name))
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

    /** One test covers the archive and the wheels, because packing them is slow. */
    @Test
    @Timeout(value = 10, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void theArchiveAndTheWheelsOfAReleaseWorkInAnotherFolder() throws Exception {
        assumeFalse(Program.underTest().isNative(), "a release packs the jar");
        run("""
                archive=$(scripts/release)
                mkdir -p "$0/with a space" "$0/elsewhere"
                tar -xzf "$archive" -C "$0/with a space" --strip-components 1
                ln -s "$0/with a space/bin/venire" "$0/link"
                python3 -m venv --copies "$0/a venv"
                "$0/a venv/bin/pip" install --quiet --no-compile target/*.whl
                """);
        Matcher example = README_EXAMPLE.matcher(Files.readString(Path.of("README.md")));
        assertThat(example.find()).isTrue();
        Files.writeString(folder.resolve("elsewhere/example.py"), example.group("code"));

        assertThat(run("""
                cd "$0/elsewhere"
                VENIRE_WRITE_ARCHIVE=no ../link grade "../with a space/examples/quickstart"
                """)).containsPattern("All +6/6");
        assertThat(folder.resolve("with a space/THIRD-PARTY.txt")).content().contains("com.google.re2j:re2j");
        assertThat(example.group("code").lines()).hasSizeLessThanOrEqualTo(5);
        assertThat(run("""
                cd "$0/elsewhere"
                env -i JAVA_HOME=/nowhere PATH=/nowhere "../a venv/bin/python" example.py
                env -i JAVA_HOME=/nowhere PATH=/nowhere "../a venv/bin/venire" --version
                """)).matches(Pattern.quote(example.group("output")) + "\nvenire [\\d.]+\n");
        assertThat(run("\"$0/a venv\"/lib/*/site-packages/venire_runtime/java/bin/keytool -list -cacerts </dev/null"))
                .as("the authorities that the runtime trusts")
                .containsPattern("contains \\d{3} entries");
    }

    /** Runs a script that must succeed, with the test's folder as {@code $0}, and returns all that it printed. */
    private String run(String script) throws Exception {
        Process shell = new ProcessBuilder("bash", "-ec", script, folder.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
        assertThat(shell.waitFor()).as(output).isZero();
        return output;
    }
}
