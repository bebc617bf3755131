package dev.venire.grading.reply;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.fuzz.Inputs;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.submission.SubmissionView;
import dev.venire.testing.EvidenceFixtures;
import dev.venire.v1.Evidence;
import dev.venire.v1.Submission;
import java.util.List;

/** The fuzz target for parsing replies. A reply that only repeats the submission must never become a vote. */
public final class ReplyFuzz {
    private static final List<ReplyFormat> FORMATS = List.of(
            new ReplyFormat.Verdicts(false),
            new ReplyFormat.Options(List.of("low", "high")),
            new ReplyFormat.Options(List.of("2", "1")),
            new ReplyFormat.Winners());
    private static final ParsedSubmission SHOWN = SubmissionView.of(
                    ParsedSubmission.of(Submission.newBuilder()
                            .setEvidence(Evidence.newBuilder().setDiff(EvidenceFixtures.diff("a.py", "+x")))
                            .build()),
                    List.of(),
                    0)
            .submission();

    private ReplyFuzz() {}

    public static void fuzzerTestOneInput(byte[] input) {
        String reply = Inputs.text(input);
        for (ReplyFormat format : FORMATS) {
            if (ReplyReader.read(reply, format, new EchoedVerdictDetector(() -> ""))
                    instanceof ParseResult.Parsed parsed) {
                assertThat(parsed.vote().hasVerdict()).isTrue();
                CitationChecker.allInvented(parsed.vote(), SHOWN);
                assertThat(ReplyReader.read(reply, format, new EchoedVerdictDetector(() -> reply)))
                        .isInstanceOf(ParseResult.Unreadable.class);
            }
        }
    }
}
