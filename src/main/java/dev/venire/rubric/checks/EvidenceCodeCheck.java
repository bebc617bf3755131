package dev.venire.rubric.checks;

import dev.venire.rubric.evidence.Diff;
import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.rubric.evidence.TestChanges;
import dev.venire.rubric.evidence.Transcript;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.EvidenceCheck;
import dev.venire.v1.ToolCall;
import java.util.Optional;

/** Checks an agent's evidence. */
record EvidenceCodeCheck(EvidenceCheck settings) implements Check {
    EvidenceCodeCheck {
        if (settings.getKindValue() == 0 || settings.getKind() == EvidenceCheck.Kind.UNRECOGNIZED) {
            throw new InvalidInputException("kind", "is required");
        }
        boolean limited = settings.getMaxLines() > 0 || settings.getMaxFiles() > 0;
        if (limited != (settings.getKind() == EvidenceCheck.Kind.DIFF_SIZE)
                || Math.min(settings.getMaxLines(), settings.getMaxFiles()) < 0) {
            throw new InvalidInputException(
                    "", "a positive max_lines or max_files goes with DIFF_SIZE, and with nothing else");
        }
    }

    @Override
    public Optional<String> missingFrom(ParsedEvidence evidence) {
        return switch (settings.getKind()) {
            case VERIFY_PASSED ->
                Optional.of("verify").filter(part -> !evidence.given().hasVerify());
            case LINT_PASSED ->
                Optional.of("lint").filter(part -> !evidence.given().hasLint());
            case DIFF_SIZE, TESTS_ADDED, FILES_CHANGED ->
                Optional.of("diff").filter(part -> evidence.diff().isEmpty());
            // An agent can make no call at all, so an empty transcript is a transcript.
            default -> Optional.of("transcript").filter(part -> evidence.isEmpty());
        };
    }

    @Override
    public Finding apply(CheckedText text) {
        ParsedEvidence evidence = text.evidence();
        return switch (settings.getKind()) {
            case VERIFY_PASSED -> exited(evidence.given().getVerify().getExitCode(), 0);
            case LINT_PASSED ->
                exited(
                        evidence.given().getLint().getExitCode(),
                        1 / (1.0 + Math.max(1, evidence.given().getLint().getViolations())));
            case DIFF_SIZE -> size(evidence.diff().orElseThrow());
            case FILES_CHANGED ->
                new Finding(!evidence.diff().orElseThrow().files().isEmpty(), null);
            case TESTS_ADDED -> added(new TestChanges(evidence.diff().orElseThrow()).gained());
            case TESTED_AFTER_LAST_EDIT ->
                evidence.transcript()
                        .finalTest()
                        .map(run -> run.ending() == Transcript.Ending.PASSED
                                ? new Finding(true, run.describe())
                                : new Finding(false, run.describe(), 0.5))
                        .orElse(new Finding(false, "no test after the last edit"));
            default ->
                evidence.transcript().calls().stream()
                        .filter(ToolCall::hasExitCode)
                        .reduce((earlier, later) -> later)
                        .map(last -> exited(last.getExitCode(), 0))
                        .orElse(new Finding(false, "no call has an exit code"));
        };
    }

    private Finding size(Diff diff) {
        double degree = Math.min(
                within(diff.changedLines(), settings.getMaxLines()),
                within(diff.files().size(), settings.getMaxFiles()));
        return new Finding(
                degree == 1, diff.changedLines() + " lines in " + diff.files().size() + " files", degree);
    }

    private static double within(long size, int limit) {
        return limit == 0 || size <= limit ? 1 : (double) limit / (double) size;
    }

    private static Finding added(long assertions) {
        return new Finding(assertions > 0, assertions + " more assertions");
    }

    private static Finding exited(int code, double degreeOtherwise) {
        return new Finding(code == 0, "exit code " + code, code == 0 ? 1 : degreeOtherwise);
    }
}
