package dev.venire.grading.reply;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OpeningReasonsTest {
    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            MET   | No part of the criterion is unmet.
            MET   | None of the requirements are left unmet.
            MET   | It leaves nothing unmet.
            MET   | There are no unmet requirements.
            MET   | Nothing in the answer fails to meet the criterion.
            MET   | Actually, the answer is quite good.
            MET   | It is short. Actually, it names both causes.
            UNMET | It partially meets the criterion, but omits the date.
            UNMET | It meets the requirement only in part.
            UNMET | It almost satisfies the criterion.
            UNMET | No part of the criterion is met.
            UNMET | The criterion is not fully MET.
            UNMET | Actually, it does not mention the date.
            """)
    void anOpeningVerdictThatNothingContradictsStands(String verdict, String reasons) {
        assertThat(read(verdict, reasons))
                .isInstanceOfSatisfying(
                        ParseResult.Parsed.class,
                        parsed -> assertThat(parsed.vote().getVerdict().name()).isEqualTo(verdict));
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            MET   | No, the criterion is unmet.
            MET   | No date is given so the criterion is unmet.
            MET   | No part of the answer gives the date so it is unmet.
            MET   | No part of the criterion is met.
            MET   | No part is unmet. Wait, the date is.
            MET   | No part is unmet, I thought, but the second is unmet.
            MET   | Actually, the answer omits the date.
            MET   | Actually, the answer is not good.
            MET   | Actually, the year is 1944.
            MET   | Actually, the style is good. The date is wrong.
            UNMET | Actually, the answer is quite good.
            UNMET | Actually, nothing is missing.
            UNMET | Actually, my reading was wrong.
            UNMET | No part of the criterion is unmet.
            UNMET | It partially meets the criterion. With the footnote, it meets the criterion.
            """)
    void aReplyThatReversesItselfIsUnreadable(String verdict, String reasons) {
        assertThat(read(verdict, reasons)).isInstanceOf(ParseResult.Unreadable.class);
    }

    private static ParseResult read(String verdict, String reasons) {
        return ReplyReader.read(
                "VERDICT: " + verdict + "\n" + reasons,
                new ReplyFormat.Verdicts(false),
                new EchoedVerdictDetector(() -> ""));
    }
}
