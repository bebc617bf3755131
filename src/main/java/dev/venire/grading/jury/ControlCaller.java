package dev.venire.grading.jury;

import static java.util.Objects.requireNonNull;

import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.Map;

/** Calls a judge without the submission, for a {@link FallBackCheck}. */
@FunctionalInterface
public interface ControlCaller {
    /** Makes no call, and so never shows that a judge is down. It is for deliberations that do not fall back. */
    ControlCaller NONE = (jury, seatIndex) -> Uni.createFrom().item(Vote.getDefaultInstance());

    /** The result has the call's usage, and a failure if the judge did not answer. The {@code Uni} never fails. */
    Uni<Vote> call(Jury jury, int seatIndex);

    /** The caller for a deliberation that begins now. */
    static ControlCaller of(Map<String, Judge> judges, CriterionPrompt prompt, CallOptions options) {
        long startNanos = System.nanoTime();
        return (jury, seatIndex) -> requireNonNull(
                        judges.get(jury.seats().get(seatIndex).judge().name()))
                .callWithoutSubmission(prompt, options, startNanos);
    }
}
