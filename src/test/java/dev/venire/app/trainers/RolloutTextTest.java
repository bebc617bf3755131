package dev.venire.app.trainers;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests how a response is separated from its prompt. */
class RolloutTextTest {
    private static final String PROMPT = "<s>[INST] Say whether 17 is prime. Answer: yes or no. [/INST]";

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '¦', nullValues = "none", textBlock = """
            <s>[INST] Say whether 17 is prime. Answer: yes or no. [/INST]Yes</s>        ¦ Yes</s>
            <s> [INST] Say whether 17 is prime. Answer: yes or no.  [/INST] Yes</s><pad> ¦ Yes</s><pad>
            <s><s>[INST] Say whether 17 is prime. Answer: yes or no. [/INST]Yes         ¦ Yes
            is prime. Answer: yes or no. [/INST]Yes. [/INST] No<|im_end|>               ¦ Yes. [/INST] No<|im_end|>
            \uFFFD prime. Answer: yes or no. [/INST]Yes                                 ¦ Yes
            ]Yes                                                                        ¦ none
            Another prompt altogether. Yes                                              ¦ none
            """)
    void theResponseIsWhatFollowsThePrompt(String query, String response) {
        assertThat(RolloutText.responseAfter(PROMPT, query).orElse(null)).isEqualTo(response);
    }
}
