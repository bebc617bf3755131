package dev.venire.rubric.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Contract.ThinkingFormat;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In these tables, ' is a double quote and ⏎ is a line break. */
class JsonCallsTest extends EngineTestBase {
    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            true  ¦ {'parameters': {'answer': 42}, 'name': 'f'}
            true  ¦ [{'name': 'f', 'arguments': {}, 'id': 'a'}, {'name': 'g', 'arguments': '{}'}]
            true  ¦ {'name': 'f', 'parameters': {}}; {'name': 'g', 'parameters': {}}
            true  ¦ {'tool_calls': [{'type': 'function', 'function': {'name': 'f', 'arguments': {}}}]}
            true  ¦ ```json⏎{'name': 'f', 'arguments': {}}⏎```
            true  ¦ {'name': 'f', 'arguments': {'answer': 42
            false ¦ {'name': 'f', 'arguments': {}}⏎Answer: 42
            false ¦ {'name': 'f', 'arguments': {oops}}⏎Answer: 42
            false ¦ {'name': 'f', 'arguments': [], 'answer': 42}
            false ¦ {'name': 'BERT', 'parameters': 42}
            false ¦ {'name': 'f'}
            false ¦ [{'name': 'f', 'arguments': {}}, 42]
            """)
    void tellsCallsFromOtherJson(boolean isCalls, String text) {
        assertThat(JsonCalls.isOnlyCalls(written(text))).isEqualTo(isCalls);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '§', textBlock = """
            TAGS ¦ 'number':{}      ¦ 42 ¦ 0 ¦ [{'name':'f','arguments':{'answer':42}}]
            TAGS ¦ 'number':{}      ¦ 42 ¦ 0 ¦ <think>a</think>{'name':'f','parameters':{'answer':42}}<|eot_id|>
            NONE ¦ 'number':{}      ¦ 42 ¦ 1 ¦ [{'name':'f','arguments':{'answer':42}}]
            TAGS ¦ 'valid_json':{}  ¦ 42 ¦ 1 ¦ {'name':'f','parameters':{'answer':42}}<|eot_id|>
            TAGS ¦ 'valid_json':{}  ¦ 42 ¦ 0 ¦ {'name':'f','parameters':{'answer':42}}<|eom_id|>
            TAGS ¦ 'exact_match':{} ¦ {'name':'f','arguments':{}} ¦ 1 ¦ {'name':'f','arguments':{}}
            """)
    void aCallIsJsonButNoAnswer(ThinkingFormat format, String check, String label, double score, String text) {
        startJuries();
        GradeRequest.Builder request =
                Fixtures.parse("{'policy':'one','contract':{'criteria':[{'id':'a'," + check + "}]}}").toBuilder()
                        .setReferenceAnswer(written(label));
        request.getContractBuilder().setThinkingFormat(format);
        request.getSubmissionBuilder().setText(written(text));

        Grade grade = grade(request.build());

        assertThat(grade.hasScore()).isTrue();
        assertThat(grade.getScore()).isEqualTo(score);
    }

    private static String written(String text) {
        return text.replace('\'', '"').replace('⏎', '\n');
    }
}
