package dev.venire.grading.jury;

import static java.util.Objects.requireNonNull;

import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.Map;

/** The default voter, which gets each vote by asking its judge once. {@link SampledVoter} asks several times. */
public record DirectVoter(Map<String, Judge> judges, CriterionPrompt prompt, CallOptions options) implements Voter {
    @Override
    public Uni<Vote> vote(Jury jury, int seatIndex) {
        Jury.Seat seat = jury.seats().get(seatIndex);
        return requireNonNull(judges.get(seat.judge().name())).vote(prompt, options, jury.name(), seat.sample());
    }
}
