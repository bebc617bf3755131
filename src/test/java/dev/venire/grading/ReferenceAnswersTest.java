package dev.venire.grading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.support.auth.Caller;
import dev.venire.support.input.Limits;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Comparison;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Any one of several reference answers is right, for code checks and for judges. */
class ReferenceAnswersTest extends EngineTestBase {
    private static final String CITIES = "'reference_answers':['Mumbai','Bombay']";
    private static final String MATCH = "'contract':{'criteria':[{'id':'a','exact_match':{}}]}";

    @BeforeEach
    void startEngine() {
        provider.answers(call -> FakeProvider.verdict("MET"));
        startJuries();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'exact_match':{}                                  | ['Mumbai','Bombay'] | Answer: bombay      | Mumbai or Bombay
            'exact_match':{'reference':'Pune'}                | ['Mumbai','Bombay'] | Pune                | Mumbai
            'number':{}                                       | [2,-2.50]           | Answer: -2.5        | 0
            'contains':{}                                     | ['Mumbai','Bombay'] | It is Bombay, sure. | Pune
            'requirement':'Explains.','gate':{'number':{}}    | ['1','2']           | 2                   | 3
            """)
    void aCheckIsMetByAnyOneOfThem(String criterion, String answers, String right, String wrong) {
        String criteria = "'criteria':[{'id':'a'," + criterion + "}]";
        String list = "'reference_answers':" + answers;

        for (String fields :
                new String[] {"'contract':{" + criteria + "," + list + "}", "'contract':{" + criteria + "}," + list}) {
            assertThat(grade(request(fields, right)).getScore()).isEqualTo(1);
            assertThat(grade(request(fields, wrong)).getScore()).isZero();
        }
    }

    @Test
    void theSingleAnswerJoinsTheListAndARequestsAnswersReplaceTheContracts() {
        String contract =
                "'contract':{'reference_answer':'Pune'," + CITIES + ",'criteria':[{'id':'a','exact_match':{}}]}";

        assertThat(grade(request(contract, "Pune")).getScore()).isEqualTo(1);
        assertThat(grade(request(contract, "Bombay")).getScore()).isEqualTo(1);
        assertThat(grade(request(contract + ",'reference_answer':'Goa'", "Bombay"))
                        .getScore())
                .isZero();
        assertThat(grade(request(contract + ",'reference_answers':['Goa']", "Pune"))
                        .getScore())
                .isZero();
    }

    @Test
    void groupsAndComparisonsTakeTheList() {
        GradeGroupRequest group = Fixtures.parse(
                "{" + MATCH + "," + CITIES + ",'submissions':[{'text':'Mumbai'},{'text':'Pune'},{'text':'Bombay'}]}",
                GradeGroupRequest.getDefaultInstance());
        CompareRequest pair = Fixtures.parse(
                "{" + MATCH + "," + CITIES + ",'a':{'text':'Pune'},'b':{'text':'Bombay'}}",
                CompareRequest.getDefaultInstance());

        assertThat(engine.groups()
                        .grade(Caller.ANONYMOUS, engine.admission().newAccount(), group, Map.of())
                        .await()
                        .atMost(TIMEOUT)
                        .getGradesList())
                .extracting(Grade::getScore)
                .containsExactly(1.0, 0.0, 1.0);
        assertThat(engine.pairs()
                        .compare(engine.admission().newAccount(), pair)
                        .await()
                        .atMost(TIMEOUT)
                        .getWinner())
                .isEqualTo(Comparison.Winner.B);
    }

    @Test
    void judgesSeeEveryAnswerAndAListOfOneIsTheSameAsASingleAnswer() {
        String judged = "'contract':{'criteria':[{'id':'a','requirement':'Is right.'}]},";

        grade(request(judged + CITIES, "A city."));
        grade(request(judged + "'reference_answer':'Mumbai'", "A city."));
        grade(request(judged + "'reference_answers':['Mumbai','Mumbai']", "A city."));

        assertThat(provider.received()).hasSize(2);
        assertThat(provider.received().get(0).prompt()).contains("- Mumbai\n- Bombay");
    }

    @Test
    void aListThatCannotBeUsedWholeIsRefused() {
        GradeRequest tooMany = request(MATCH, "x").toBuilder()
                .addAllReferenceAnswers(Collections.nCopies(Limits.MAX_REFERENCE_ANSWERS + 1, "x"))
                .build();

        assertThatThrownBy(() -> grade(tooMany)).hasMessageContaining("reference_answers: has 1001 items");
        assertThatThrownBy(() -> grade(request(MATCH + ",'reference_answers':['x',' ']", "x")))
                .hasMessageContaining("reference_answers[1]: is blank");
        assertThatThrownBy(() -> grade(
                        request(MATCH.replace("exact_match", "number") + ",'reference_answers':['1','lots']", "1")))
                .hasMessageContainingAll("criteria[0].number", "'lots'");
    }

    private static GradeRequest request(String fields, String text) {
        return Fixtures.parse("{'policy':'one'," + fields + ",'submission':{'text':'" + text + "'}}");
    }
}
