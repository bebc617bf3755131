package dev.venire.rubric.submission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.v1.Submission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParsedSubmissionTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            plain <b>text</b>                          | ~~      | plain <b>text</b>
            <think>hm</think> yes                      | hm      | yes
            hm</think>yes                              | hm      | yes
            <THINKING>hm</THINKING><output>yes</output> | hm     | yes
            <think>a</think>b <think>c</think>d        | a c     | b d
            <think>Answer: 4                           | Answer: 4 | ~~
            Answer: 4 <think>or                        | Answer: 4 or | ~~
            <think>a</think>b</think>c                 | a b     | c
            """)
    void thinkingIsSeparatedFromOutput(String text, String thinking, String output) {
        ParsedSubmission.Turn turn = ParsedSubmission.of(
                        Submission.newBuilder().setText(text).build())
                .turns()
                .get(0);

        assertThat(turn.thinking()).isEqualToNormalizingWhitespace(thinking);
        assertThat(turn.output()).isEqualTo(output);
    }

    @Test
    void aSubmissionHasOneForm() {
        assertThatThrownBy(() -> ParsedSubmission.of(
                        Submission.newBuilder().setText("a").setOutput("b").build()))
                .hasMessageContaining("only one of");
    }
}
