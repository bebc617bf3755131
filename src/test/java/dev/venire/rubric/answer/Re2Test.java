package dev.venire.rubric.answer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class Re2Test {
    @Test
    void aPatternThatWouldFillTheHeapIsRefusedBeforeItIsCompiled() {
        assertThatThrownBy(() -> Re2.compile("pattern", "((" + "x".repeat(980) + "){100}){100}"))
                .hasMessageContaining("too large for this server's heap");
    }

    @Test
    void aLongPatternWithOneRepetitionIsNot() {
        String tail = "x".repeat(980);

        assertThat(Re2.compile("pattern", "[(a]{1000}" + tail)
                        .matcher("a".repeat(1_000) + tail)
                        .matches())
                .isTrue();
    }
}
