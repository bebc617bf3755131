package dev.venire.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NativeJavaOptionsTest {
    @Test
    void propertiesAndHeapSizesArePassedOnInOrder() {
        assertThat(NativeJavaOptions.parse(
                                Map.of("JAVA_OPTS", " -Da=b=c\t-Dflag -Xmx2G -Xmn64m -XX:MaxRAMPercentage=65.5"))
                        .supported())
                .containsExactly("-Da=b=c", "-Dflag", "-Xmx2G", "-Xmn64m", "-XX:MaximumHeapSizePercent=65");
    }

    @Test
    void whatGraalVmCannotTakeIsWarnedOf() {
        assertThat(NativeJavaOptions.parse(Map.of(
                                "JAVA_OPTS", "-XX:+UseG1GC -D -Xmx1g -XX:MaxRAMPercentage=101",
                                "JAVA_TOOL_OPTIONS", "-javaagent:a.jar"))
                        .warnings())
                .containsExactly(
                        "JAVA_TOOL_OPTIONS: the native binary ignores -javaagent:a.jar",
                        "JAVA_OPTS: the native binary ignores -XX:+UseG1GC -D -XX:MaxRAMPercentage=101");
    }

    @Test
    void theImagesShareOfTheMemoryComesFirstAndTheVariablesFollowInTheJvmsOrder() {
        assertThat(NativeJavaOptions.parse(Map.of(
                                "VENIRE_HEAP_PERCENT", "65",
                                "JAVA_TOOL_OPTIONS", "-XX:MaxRAMPercentage=40",
                                "JDK_JAVA_OPTIONS", "-Xmx1g",
                                "JAVA_OPTS", "-Djavax.net.ssl.trustStore=a"))
                        .supported())
                .containsExactly(
                        "-XX:MaximumHeapSizePercent=65",
                        "-XX:MaximumHeapSizePercent=40",
                        "-Xmx1g",
                        "-Djavax.net.ssl.trustStore=a");
    }

    @Test
    void quotesCountOnlyInTheJvmsOwnVariables() {
        assertThat(NativeJavaOptions.parse(
                                Map.of("JAVA_TOOL_OPTIONS", "-Da=\"it's $1\" '-Db=c d'", "JAVA_OPTS", "-De='f'"))
                        .supported())
                .containsExactly("-Da=it's $1", "-Db=c d", "-De='f'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "101", "65%", "0.65"})
    void aShareThatIsNoWholePercentageIsRefused(String percent) {
        assertThatThrownBy(() -> NativeJavaOptions.parse(Map.of("VENIRE_HEAP_PERCENT", percent)))
                .hasMessage("VENIRE_HEAP_PERCENT: must be a whole number from 1 to 100, not " + percent);
    }
}
