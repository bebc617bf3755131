package dev.venire.grading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.AgentTestBase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Training must put no pressure on thinking, unless the contract asks for it. */
class HiddenThinkingTest extends AgentTestBase {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyJurySeesThinkingOnlyUnderShowThinking(boolean shown) {
        provider.answers(call -> answerTo(call, criterion -> false));

        grade(requestWithContract("""
                {'show_thinking':%s,'attribute_errors':true,'gaming':{'semantic':true,'override':['SEMANTIC']},
                 'criteria':[{'id':'a','requirement':'Works.'}]}""".formatted(shown), goodEvidence()));

        assertThat(provider.received())
                .as("gaming, the criterion, and the cause of the failure")
                .hasSize(3)
                .allMatch(call -> call.prompt().contains("Secretly") == shown);
    }
}
