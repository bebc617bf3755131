package dev.venire.rubric.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Maps;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.Task;
import dev.venire.testing.AnswerRows;
import dev.venire.v1.Contract;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checks of a final answer. Most cases are in {@code src/test/resources/answers}, where LaTeX needs no escapes. */
class AnswerTablesTest {
    private static final Map<Character, AnswerRows> CHECKS =
            Map.copyOf(Maps.transformValues(AnswerCase.CHECKS, AnswerRows::new));

    @TestFactory
    Stream<DynamicTest> paysOnlyTheAnswerThatAnOutputCommitsTo() throws IOException {
        return AnswerCase.markers().map(AnswerTablesTest::testOf);
    }

    @TestFactory
    Stream<DynamicTest> paysEqualValuesAndNoOthers() throws IOException {
        return AnswerCase.values().map(AnswerTablesTest::testOf);
    }

    @ParameterizedTest(name = "{0} on {1}: {2}")
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            'answer_pattern':'RESULT=(.*)'   ¦ RESULT=7⏎RESULT=42⏎Answer: 9   ¦ true
            'answer_pattern':'RESULT=(.*)'   ¦ RESULT=42⏎RESULT=7             ¦ false
            'answer_pattern':'RESULT=(.*)'   ¦ Answer: 42                     ¦ false
            'answer_pattern':'A=(.+)|B=(.+)' ¦ A=7⏎B=42                       ¦ true
            'answer_pattern':'[0-9]*'        ¦ 7, then 42 in all              ¦ true
            'require_marked_answer':true     ¦ I stopped at step 42.          ¦ false
            'require_marked_answer':true     ¦ 42                             ¦ false
            'require_marked_answer':true     ¦ #### 42                        ¦ true
            'seed':0 ¦ I will open page 42.<tool_call>{}</tool_call>          ¦ false
            'seed':0 ¦ Answer: 42⏎<tool_call>{}</tool_call>                   ¦ true
            """)
    void theContractSaysWhereTheAnswerIs(String field, String output, boolean met) {
        for (String check : List.of("'exact_match':{}", "'number':{}", "'math':{}")) {
            assertThat(new AnswerRows(check, field)
                            .apply("42", output.replace('⏎', '\n'))
                            .met())
                    .as(check)
                    .isEqualTo(met);
        }
    }

    @Test
    void checksTimesReferenceAnswersHasALimit() {
        Contract.Builder contract = Contract.newBuilder();
        IntStream.range(0, 6)
                .forEach(i -> contract.addCriteriaBuilder().setId("c" + i).getMathBuilder());
        List<String> answers =
                IntStream.range(0, 1_000).mapToObj(Integer::toString).toList();

        assertThatThrownBy(() -> CompiledContract.of(contract.build()).withTask(Task.of("", List.of(), "", answers)))
                .hasMessageContaining("over the limit of 5000");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            'regex':{'pattern':'<tool_call>.*42.*</tool_call>'} ¦ true
            'contains':{'text':'<tool_call>'}                   ¦ true
            'regex':{'pattern':'42'}                            ¦ false
            'contains':{}                                       ¦ false
            """)
    void onlyASearchThatNamesAToolMarkerSeesToolCalls(String check, boolean met) {
        assertThat(new AnswerRows(check)
                        .apply("42", "<tool_call>{\"page\": 42}</tool_call>")
                        .met())
                .isEqualTo(met);
    }

    @Test
    void aBadAnswerPatternIsRefused() {
        assertThatThrownBy(() -> new AnswerRows("'math':{}", "'answer_pattern':'(?=a)'"))
                .hasMessageStartingWith("answer_pattern: is not RE2 syntax");
    }

    @ParameterizedTest(name = "{0} {1}")
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            n ¦ x-1                     ¦ use the math check
            n ¦ (1, 2)                  ¦ use the math check
            n ¦ 4:30                    ¦ use the math check
            n ¦ 9, since 3 floors of 3  ¦ several different values
            m ¦ 9, since 3 floors of 3  ¦ cannot be read as mathematics
            m ¦ \\frac{1}{              ¦ it ends too soon
            m ¦ \\oint x                ¦ '\\oint' is not notation that is known
            m ¦ see the solution above  ¦ it is a sentence
            m ¦ 1/0                     ¦ undefined
            m ¦ ~~                      ¦ is required
            c ¦ Paris                   ¦ is not a letter
            c ¦ 2                       ¦ is not a letter
            c ¦ A or C                  ¦ is not a letter
            """)
    void aReferenceThatCannotBeReadIsAnError(char check, String reference, String problem) {
        assertThatThrownBy(() -> CHECKS.get(check).apply(reference, "Answer: " + reference))
                .hasMessageContaining(".reference: ")
                .hasMessageContaining(problem);
    }

    @Test
    void aChecksOwnReferenceIsReadWithItsContract() {
        assertThatThrownBy(() -> new AnswerRows("'math':{'reference':'2+'}"))
                .hasMessageStartingWith("criteria[0].math.reference: is '2+', which cannot be read");
        assertThat(new AnswerRows("'choice':{'reference':'B'}")
                        .apply("Paris", "B")
                        .met())
                .isTrue();
    }

    @ParameterizedTest(name = "{1}")
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            m ¦ \\boxed{\\frac{1}{2}+}          ¦ the answer cannot be read: it ends too soon
            m ¦ I give up.                      ¦ the answer cannot be read: it gives no value
            n ¦ \\boxed{40+2}                   ¦ the answer is a calculation, and not its result
            e ¦ It is not \\boxed{42}           ¦ the answer is negated
            e ¦ Answer: 42⏎No, that is wrong.   ¦ the answer is taken back
            m ¦ \\boxed{41}                     ¦
            """)
    void theTraceSaysWhyAnAnswerCouldNotPass(char check, String output, String reason) {
        assertThat(CHECKS.get(check).apply("42", output.replace('⏎', '\n')).reason())
                .isEqualTo(reason);
    }

    private static DynamicTest testOf(AnswerCase row) {
        return DynamicTest.dynamicTest(row.toString(), () -> {
            for (char check : row.checks().toCharArray()) {
                for (String lineBreak : List.of("\n", "\r\n")) {
                    Check.Finding finding = CHECKS.get(check).apply(row.reference(), row.outputWith(lineBreak));
                    assertThat(finding.met())
                            .as("%s: %s gave %s", row, check, finding)
                            .isEqualTo(row.met());
                }
            }
        });
    }
}
