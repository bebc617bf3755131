package dev.venire.app.trainers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.rubric.submission.ParsedSubmission;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests how a response is separated from its prompt, its special tokens and its thinking. */
class RolloutTextTest {
    private static final String PROMPT = "<s>[INST] Say whether 17 is prime. Answer: yes or no. [/INST]";

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '¦', nullValues = "none", textBlock = """
            <s>[INST] Say whether 17 is prime. Answer: yes or no. [/INST]Yes</s>        ¦ Yes
            <s> [INST] Say whether 17 is prime. Answer: yes or no.  [/INST] Yes</s><pad> ¦ Yes
            <s><s>[INST] Say whether 17 is prime. Answer: yes or no. [/INST]Yes         ¦ Yes
            is prime. Answer: yes or no. [/INST]Yes. [/INST] No<|im_end|>               ¦ Yes. [/INST] No
            \uFFFD prime. Answer: yes or no. [/INST]Yes                                 ¦ Yes
            ]Yes                                                                        ¦ none
            Another prompt altogether. Yes                                              ¦ none
            """)
    void theResponseIsWhatFollowsThePrompt(String query, String response) {
        assertThat(RolloutText.responseAfter(PROMPT, query)
                        .map(text -> RolloutText.submission(PROMPT, text).getText())
                        .orElse(null))
                .isEqualTo(response);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "4<|user|>",
                "4<|im_end|>\n<|endoftext|>\n",
                "4<turn|>",
                "4<｜end▁of▁sentence｜>",
                "<|channel|>analysis<|message|>5?<|end|><|start|>assistant<|channel|>final<|message|>4<|return|>"
            })
    void specialTokensAreNotPartOfTheAnswer(String response) {
        assertThat(ParsedSubmission.of(RolloutText.submission("", response)).finalOutput())
                .isEqualTo("4");
        assertThat(RolloutText.submission("", "<b>4</b>").getText()).isEqualTo("<b>4</b>");
    }

    @ParameterizedTest
    @CsvSource({"So 4.</think>Answer: 4, Answer: 4", "Answer: 4, ''"})
    void aThinkingBlockThatThePromptOpenedIsNotOutput(String response, String output) {
        assertThat(ParsedSubmission.of(RolloutText.submission("<|im_start|>assistant\n<think>\n", response))
                        .finalOutput())
                .isEqualTo(output);
    }
}
