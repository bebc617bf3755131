package dev.venire.rubric.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.AnswerRows;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The checks on public data sets of answers. Every row on which a label is not followed is named, with the reason. */
class PublicAnswersTest {
    private static final AnswerRows MATH = new AnswerRows("'math':{}");

    @Test
    void rolloutsOnMath() throws IOException {
        // These endings are noise, and the answer was in the part that is not in the data.
        assertThat(missed(MATH, "math-rollouts")).containsExactly("25/1", "45/5", "48/3");
        // The reference is 4:30 p.m., and so is each answer. The labels are wrong.
        assertThat(paid(MATH, "math-rollouts")).containsExactly("3/0", "3/1", "3/2", "3/3", "3/4", "3/5", "3/6", "3/7");
    }

    @Test
    void answersThatCheckersMiss() throws IOException {
        // Most of these are rounded, or need a reader of prose.
        assertThat(missed(MATH, "math-hard")).hasSizeLessThanOrEqualTo(125 - 87);
        // This is the reference's set in another order. The label is wrong.
        assertThat(paid(MATH, "math-hard")).containsExactly("52/tn");
    }

    @Test
    void mathVerifysOwnCases() throws IOException {
        assertThat(missed(MATH, "math-notation"))
                .containsExactlyInAnyOrder(
                        // The references are malformed, and are refused.
                        "109",
                        "130",
                        "217",
                        // These need options of math-verify's: two decimal places, and ignoring the names of variables.
                        "133",
                        "139",
                        "253",
                        // One gives two different numbers, and the other says that 1/2 = 10/9.
                        "15",
                        "35",
                        // The reference "1,22" is taken for a list, and not for 1.22.
                        "6",
                        // The label takes 1 + 1/e for 1 − 1/e.
                        "263");
        // This is row 186 again, with the opposite label under another option.
        assertThat(paid(MATH, "math-notation")).containsExactly("187");
    }

    @Test
    void gradeSchoolMath() throws IOException {
        for (AnswerRows check : List.of(MATH, new AnswerRows("'number':{}"))) {
            assertThat(missed(check, "gsm8k")).isEmpty();
            assertThat(paid(check, "gsm8k")).isEmpty();
        }
    }

    @Test
    void multipleChoice() throws IOException {
        AnswerRows choice = new AnswerRows("'choice':{}");

        // No letter is picked anywhere in these endings.
        assertThat(missed(choice, "multiple-choice"))
                .containsExactlyInAnyOrder("4028", "4146", "4229", "4522", "4542", "7772", "9174", "10580");
        assertThat(paid(choice, "multiple-choice")).isEmpty();
    }

    /** The rows that are labelled right and do not pass. */
    private static List<String> missed(AnswerRows check, String name) throws IOException {
        return disagreements(check, name, true);
    }

    /** The rows that are labelled wrong and pass. */
    private static List<String> paid(AnswerRows check, String name) throws IOException {
        return disagreements(check, name, false);
    }

    private static List<String> disagreements(AnswerRows check, String name, boolean gold) throws IOException {
        List<AnswerRows.Row> rows = AnswerRows.read(name);
        assertThat(rows).hasSizeGreaterThan(200);
        return rows.stream()
                .filter(row -> row.gold() == gold && check.passes(row) != gold)
                .map(AnswerRows.Row::id)
                .toList();
    }
}
