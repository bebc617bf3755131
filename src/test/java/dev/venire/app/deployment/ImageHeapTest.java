package dev.venire.app.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The heap that the launcher gives a JVM with 1 GiB of memory, under the variables that the images set. */
class ImageHeapTest {
    private static final String ANY_JAR = System.getProperty("java.home") + "/lib/jrt-fs.jar";

    @ParameterizedTest
    @CsvSource(textBlock = """
            JAVA_OPTS,           -Djavax.net.ssl.trustStore=a, 666
            JAVA_TOOL_OPTIONS,   -Djavax.net.ssl.trustStore=a, 666
            JDK_JAVA_OPTIONS,    -Djavax.net.ssl.trustStore=a, 666
            JAVA_OPTS,           -XX:MaxRAMPercentage=50,      512
            JAVA_TOOL_OPTIONS,   -XX:MaxRAMPercentage=50,      512
            JDK_JAVA_OPTIONS,    -XX:MaxRAMPercentage=50,      512
            JAVA_OPTS,           -Xmx300m,                     300
            JAVA_TOOL_OPTIONS,   -Xmx300m,                     300
            JDK_JAVA_OPTIONS,    -Xmx300m,                     300
            VENIRE_HEAP_PERCENT, 75,                           768
            VENIRE_HEAP_PERCENT, '',                           256
            """)
    void itKeepsItsShareUnlessTheUserSizesIt(String variable, String value, long mebibytes) throws IOException {
        assertThat(launch(variable, value)).containsPattern("MaxHeapSize += " + (mebibytes << 20) + " ");
    }

    @Test
    void aShareThatIsNoWholePercentageIsRefused() throws IOException {
        assertThat(launch("VENIRE_HEAP_PERCENT", "65%"))
                .isEqualTo("venire: VENIRE_HEAP_PERCENT: must be a whole number from 1 to 100, not 65%\n");
    }

    @Test
    void theNativeImageHasTheSameShare() throws IOException {
        assertThat(variablesOf("Dockerfile.native")).containsAllEntriesOf(variablesOf("Dockerfile"));
    }

    /** With {@code -version}, the JVM prints its flags and does not run the jar. */
    private static String launch(String variable, String value) throws IOException {
        ProcessBuilder launcher = new ProcessBuilder("src/main/sh/venire").redirectErrorStream(true);
        Map<String, String> environment = launcher.environment();
        environment.keySet().retainAll(Set.of("PATH", "JAVA_HOME"));
        environment.putAll(variablesOf("Dockerfile"));
        environment.putAll(Map.of("VENIRE_JAR", ANY_JAR, "VENIRE_WRITE_ARCHIVE", "no", variable, value));
        environment.merge("JAVA_OPTS", " -XX:MaxRAM=1g -XX:+PrintFlagsFinal -version", String::concat);
        return new String(launcher.start().getInputStream().readAllBytes(), UTF_8);
    }

    private static Map<String, String> variablesOf(String dockerfile) throws IOException {
        return Pattern.compile("(?m)^ENV (\\w+)=\"?([^\"\n]*)")
                .matcher(Files.readString(Path.of(dockerfile)))
                .results()
                .collect(toMap(line -> line.group(1), line -> line.group(2)));
    }
}
