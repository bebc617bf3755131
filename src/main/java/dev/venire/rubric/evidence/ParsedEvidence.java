package dev.venire.rubric.evidence;

import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.v1.CommandResult;
import dev.venire.v1.Evidence;
import dev.venire.v1.Evidence.Part;
import dev.venire.v1.Resources;
import java.util.Optional;

/** Valid evidence, parsed. */
public record ParsedEvidence(Evidence given, Optional<Diff> diff, Transcript transcript) {
    /** Of a submission that came without evidence. */
    public static final ParsedEvidence NONE = of(Evidence.getDefaultInstance());

    public static ParsedEvidence of(Evidence given) {
        if ((given.hasVerify() && !given.getVerify().hasExitCode())
                || (given.hasLint() && !given.getLint().hasExitCode())) {
            throw new InvalidInputException(
                    given.hasVerify() && !given.getVerify().hasExitCode() ? "verify.exit_code" : "lint.exit_code",
                    "is required");
        }
        Limits.checkId("agent", given.getAgent());
        return new ParsedEvidence(
                given,
                given.hasDiff() ? Optional.of(Fields.one("diff", () -> Diff.parse(given.getDiff()))) : Optional.empty(),
                Fields.one("transcript", () -> Transcript.of(given.getTranscriptList())));
    }

    public boolean isEmpty() {
        return given.getSerializedSize() == 0;
    }

    /** A part as judges read it, if it was supplied. */
    public Optional<String> text(Part part) {
        Resources used = given.getResources();
        return switch (part) {
            case DIFF -> diff.map(Diff::numbered);
            case TEST_CHANGES -> diff.map(Diff::ofTests).map(Diff::numbered);
            case TRANSCRIPT ->
                Optional.of(transcript).filter(own -> !own.calls().isEmpty()).map(Transcript::text);
            case VERIFY -> given.hasVerify() ? Optional.of(text(given.getVerify())) : Optional.empty();
            case LINT -> given.hasLint() ? Optional.of(text(given.getLint())) : Optional.empty();
            case RESOURCES ->
                given.hasResources()
                        ? Optional.of("%d tokens of %s; %s seconds of %s%s"
                                .formatted(
                                        used.getTokens(),
                                        limit(used.getTokenLimit()),
                                        used.getSeconds(),
                                        limit(used.getTimeLimitSeconds()),
                                        used.getTimedOut() ? "; killed for taking too long" : ""))
                        : Optional.empty();
            default -> Optional.empty();
        };
    }

    private static String text(CommandResult result) {
        return "Exit code " + result.getExitCode()
                + (result.getViolations() > 0 ? ", " + result.getViolations() + " violations" : "") + "\n"
                + Transcript.indented("in  | ", result.getCommand())
                + Transcript.indented("out | ", result.getOutput());
    }

    private static String limit(Number most) {
        return most.doubleValue() > 0 ? most.toString() : "no limit";
    }
}
