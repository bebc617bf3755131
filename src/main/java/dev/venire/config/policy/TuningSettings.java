package dev.venire.config.policy;

import dev.venire.config.reader.Setting;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.TunedPolicy;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A tuned policy, checked against the two juries that it was fitted to.
 *
 * @param compactSeats the seats of the first jury that the policy asks, in the order in which it asks them
 * @param frontierSeats all the seats of the second jury, starting with those that the policy asks
 */
public record TuningSettings(StoppingRule rule, List<Integer> compactSeats, List<Integer> frontierSeats) {
    static TuningSettings read(Setting setting, Path folder, JurySettings jury, @Nullable JurySettings second) {
        TunedPolicy policy = setting.protoFile(folder, TunedPolicy.getDefaultInstance());
        if (second == null || !Set.copyOf(second.seatNames()).equals(Set.copyOf(policy.getFrontierList()))) {
            throw setting.invalid("was fitted for escalating to " + policy.getFrontierList()
                    + ", which must be the jury in escalate-to");
        }
        try {
            Function<Boolean, Stream<String>> judgesAsked = frontier -> policy.getStepsList().stream()
                    .filter(step -> step.getFrontier() == frontier)
                    .map(TunedPolicy.Step::getJudge);
            return new TuningSettings(
                    new StoppingRule(policy),
                    seatIndexes(jury, judgesAsked.apply(false)),
                    seatIndexes(
                            second,
                            Stream.concat(judgesAsked.apply(true), policy.getFrontierList().stream())
                                    .distinct()));
        } catch (InvalidInputException e) {
            throw e.inSource(setting.path(folder));
        }
    }

    private static List<Integer> seatIndexes(JurySettings jury, Stream<String> names) {
        List<String> seatNames = jury.seatNames();
        return names.map(name -> {
                    if (!seatNames.contains(name)) {
                        throw new InvalidInputException(
                                "steps", UnknownNames.message("judge of jury " + jury.name(), name, seatNames));
                    }
                    return seatNames.indexOf(name);
                })
                .toList();
    }
}
