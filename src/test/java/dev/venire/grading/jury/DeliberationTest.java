package dev.venire.grading.jury;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.rubric.trace.Failures;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Failure;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables of votes and their verdicts. {@link ScriptedVotes} explains the letters. */
class DeliberationTest {
    @ParameterizedTest(name = "{0} at weight {1} is {3} after {4} votes")
    @CsvSource(textBlock = """
            MMMUU, 1,  '',                 MET,           3
            MUMUU, 1,  '',                 UNMET,         5
            MMUU,  1,  '',                 UNMET,         4
            MMUU,  -1, '',                 MET,           2
            CCCMM, 1,  '',                 CANNOT_ASSESS, 3
            CCMMU, 1,  '',                 MET,           5
            CCMU,  1,  '',                 UNMET,         4
            xxMMM, 1,  '',                 MET,           5
            xxMMU, 1,  '',                 undecided,     5
            xxxMM, 1,  '',                 undecided,     3
            xxMMU, 1,  failed-votes: drop, MET,           4
            xxx,   1,  failed-votes: drop, undecided,     3
            MMMUU, 1,  ask: all,           MET,           5
            """)
    void oneJuryGivesItsVerdict(String votes, double weight, String settings, String verdict, int asked) {
        CriterionResult result = ScriptedVotes.decide(votes, "", weight, settings);

        assertThat(ScriptedVotes.verdict(result)).isEqualTo(verdict);
        assertThat(result.getVotesCount()).isEqualTo(asked);
        assertThat(result.hasFailure()).isEqualTo(!result.hasVerdict());
    }

    @ParameterizedTest(name = "{0} then {1} is {3} by {4} after {5} votes")
    @CsvSource(textBlock = """
            MMMMU, UUU, '',                  MET,           first,  4
            MMMUM, UUU, '',                  MET,           first,  5
            MMMUU, UUU, '',                  UNMET,         second, 7
            MMUUM, UMM, '',                  MET,           second, 7
            MMMxx, UUU, '',                  UNMET,         second, 7
            CCCCM, UUU, '',                  CANNOT_ASSESS, first,  4
            MMMMU, UUU, escalate-below: 1.0, UNMET,         second, 7
            MUMMM, UUU, escalate-below: 1.0, UNMET,         second, 4
            MMMUU, UUU, escalate-below: 0,   MET,           first,  3
            MMUUM, xxU, '',                  undecided,     '',     6
            MMUUM, xxU, fall-back: true,     MET,           first,  7
            MMUUM, kkU, fall-back: true,     MET,           first,  7
            MMUUM, rrU, fall-back: true,     undecided,     '',     6
            MMUUM, xrU, fall-back: true,     undecided,     '',     7
            MMUUM, xrx, fall-back: true,     MET,           first,  8
            MMUUx, xxU, fall-back: true,     undecided,     '',     7
            """)
    void aSplitJuryEscalates(
            String first, String second, String settings, String verdict, String decidedBy, int asked) {
        CriterionResult result = ScriptedVotes.decide(first, second, 1, settings);

        assertThat(ScriptedVotes.verdict(result)).isEqualTo(verdict);
        assertThat(result.getDecidedBy()).isEqualTo(decidedBy);
        assertThat(result.getVotesCount()).isEqualTo(asked);
        assertThat(result.getFellBack()).isEqualTo(result.getEscalated() && decidedBy.equals("first"));
    }

    @ParameterizedTest(name = "{0} then {1} is put down to {2}")
    @CsvSource(textBlock = """
            rrrrr, '',  REFUSED
            xrrrr, '',  REFUSED
            rrrrx, '',  REFUSED
            xrrMM, '',  OUTAGE
            xrrMU, '',  REFUSED
            xrMUM, '',  OUTAGE
            krrrr, '',  BAD_KEY
            xkxxx, '',  BAD_KEY
            xrrrr, rrr, REFUSED
            MMMUU, rxr, REFUSED
            MMMUU, rxM, OUTAGE
            rrrrr, xxx, OUTAGE
            xrMMM, rrr, OUTAGE
            xrMMU, rrr, REFUSED
            krrrr, rrr, BAD_KEY
            bbbbb, rrr, REFUSED
            bbbbb, xxx, OUTAGE
            bbbbb, bbb, CANNOT_SEE
            """)
    void anOutageExcusesASubmissionOnlyIfItsVotesCouldHaveDecided(String first, String second, Failure.Kind kind) {
        for (String ask : List.of("ask: lazy", "ask: all")) {
            assertThat(ScriptedVotes.decide(first, second, 1, ask).getFailure())
                    .as(ask)
                    .isEqualTo(Failures.of(kind, "failed"));
        }
    }
}
