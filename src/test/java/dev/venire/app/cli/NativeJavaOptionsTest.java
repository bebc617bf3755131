package dev.venire.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class NativeJavaOptionsTest {
    @Test
    void propertiesAndHeapSizesArePassedOnInOrder() {
        assertThat(NativeJavaOptions.parse(" -Da=b=c\t-Dflag -Xmx2G -Xmn64m -XX:MaxRAMPercentage=65.5")
                        .supported())
                .containsExactly("-Da=b=c", "-Dflag", "-Xmx2G", "-Xmn64m", "-XX:MaximumHeapSizePercent=65");
    }

    @Test
    void whatGraalVmCannotTakeIsListedAsIgnored() {
        assertThat(NativeJavaOptions.parse("-XX:+UseG1GC -D -Xmx1g -XX:MaxRAMPercentage=101")
                        .ignored())
                .containsExactly("-XX:+UseG1GC", "-D", "-XX:MaxRAMPercentage=101");
    }
}
