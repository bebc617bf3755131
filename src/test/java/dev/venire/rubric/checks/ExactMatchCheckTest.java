package dev.venire.rubric.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.v1.ExactMatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExactMatchCheckTest {
    @ParameterizedTest(name = "{0} {1} in {2}: {3}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            EQUAL     | 5        | Answer: 15                                  | false
            WORD      | 5        | Answer: 15                                  | false
            SUBSTRING | 5        | Answer: 15                                  | true
            EQUAL     | Paris    | Answer: not Paris                           | false
            WORD      | Paris    | Answer: not Paris                           | false
            SUBSTRING | Paris    | Answer: not Paris                           | true
            EQUAL     | H₂O      | Answer: H2O                                 | true
            EQUAL     | Paris    | **Answer:** Paris⏎I hope that helps.        | true
            EQUAL     | Paris    | **Answer**: *Paris*.                        | true
            EQUAL     | Paris    | **Final Answer: Paris**                     | true
            EQUAL     | Paris    | **Answer: Paris**.                          | true
            EQUAL     | Paris    | **It is on the Seine. Answer: Paris**       | true
            EQUAL     | Paris    | Answer: **Paris.**                          | true
            EQUAL     | Paris    | ### Final answer:⏎⏎Paris⏎Anything else?     | true
            EQUAL     | Paris    | It is on the Seine. Answer: PARIS           | true
            EQUAL     | Paris    | Answer: Paris⏎Wrong answer: Lyon            | true
            EQUAL     | Paris    | Answer: Paris⏎No, wait.⏎Answer: Lyon        | false
            EQUAL     | Paris    | Paris⏎Answer:                               | false
            EQUAL     | Paris    | I think:⏎  Paris  ⏎⏎                        | true
            EQUAL     | Paris    | ~~                                          | false
            EQUAL     | 42       | \\boxed{7}, no: \\boxed{42}⏎Done.           | true
            EQUAL     | 42       | \\boxed{42} and \\boxed{7                   | true
            EQUAL     | 42       | Answer: 7⏎\\boxed{42}                       | true
            EQUAL     | 42       | Final answer: $\\boxed{42}$.                | true
            EQUAL     | 42       | Final answer:⏎$$⏎\\boxed{42}⏎$$             | true
            EQUAL     | $42$.    | Answer: 42                                  | true
            EQUAL     | 1$ or $2 | Answer: $1$ or $2$                          | false
            EQUAL     | \\frac{1}{2} | so \\boxed{\\frac{1}{2}} it is          | true
            EQUAL     | 102      | Answer: 10²                                 | false
            EQUAL     | 10²      | Answer: 10²                                 | true
            EQUAL     | 102      | Answer: 10₂                                 | false
            EQUAL     | 11/2     | Answer: 1½                                  | false
            EQUAL     | 42       | Answer: ４２                                 | true
            EQUAL     | -5       | Answer: −5                                  | true
            EQUAL     | Straße   | Answer: STRASSE                             | true
            EQUAL     | New York | Answer: new    york                         | true
            EQUAL     | 234      | Answer: 2*3*4                               | false
            EQUAL     | 2*3*4    | Answer: 2*3*4                               | true
            EQUAL     | __init__ | Answer: __init__                            | true
            EQUAL     | __init__ | Answer: init                                | false
            WORD      | 5        | Answer: 5.5                                 | false
            WORD      | 5        | Answer: -**5**                              | false
            WORD      | 5        | Answer: 1/`5`                               | false
            WORD      | 5        | Answer: \\frac{1}{5}                        | false
            WORD      | 5        | Answer: 2^{5} or 5{,}000                    | false
            WORD      | 5        | Answer: x = \\boxed{5}                      | true
            EQUAL     | 5        | Answer: 4⏎Final **Answer:** 5               | true
            EQUAL     | 5        | Answer: 4⏎✅ **Final** answer: 5            | true
            WORD      | 5        | Answer: -5                                  | false
            WORD      | 5        | Answer: .5                                  | false
            WORD      | 5        | Answer: 5,000                               | false
            WORD      | 5        | Answer: 1/5                                 | false
            WORD      | 5        | Answer: 5²                                  | false
            WORD      | 5        | Answer: 2⁵                                  | false
            WORD      | 5        | Answer: 15, or rather 5, I think            | false
            WORD      | 5        | Answer: $5.                                 | true
            WORD      | 5        | Answer: 有5个                                | true
            WORD      | -5       | Answer: x = -5                              | true
            WORD      | -5       | Answer: 3-5                                 | false
            WORD      | Paris    | Answer: Parisian                            | false
            WORD      | a.c      | Answer: abc                                 | false
            """)
    void comparesTheFinalAnswer(ExactMatch.Mode mode, String reference, String submission, boolean met) {
        ExactMatch match =
                ExactMatch.newBuilder().setMode(mode).setReference(reference).build();

        assertThat(apply(match, submission.replace("⏎", "\n")).met()).isEqualTo(met);
        assertThat(apply(match, submission.replace("⏎", "\r\n")).met()).isEqualTo(met);
    }

    @Test
    void caseMattersOnlyOnRequest() {
        ExactMatch match = ExactMatch.newBuilder()
                .setReference("CO")
                .setCaseSensitive(true)
                .build();

        assertThat(apply(match, "answer: Co")).isEqualTo(new Check.Finding(false, "Co"));
        assertThat(apply(match, "answer: CO")).isEqualTo(new Check.Finding(true, "CO"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\\boxed{", "*", "**a ", "$", " ", ". ", "Answer:", "\n"})
    void degenerateTextIsJustAWrongAnswer(String unit) {
        assertThat(apply(ExactMatch.newBuilder().setReference("42").build(), unit.repeat(100_000))
                        .met())
                .isFalse();
    }

    private static Check.Finding apply(ExactMatch match, String submission) {
        return new ExactMatchCheck(match).apply(new CheckedText(submission));
    }
}
