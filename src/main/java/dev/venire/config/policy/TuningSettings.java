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
 * A tuned policy, fitted to two juries.
 *
 * @param compact those of the first jury whom it asks, in its order
 * @param frontier the second jury, with those first whom it asks
 */
public record TuningSettings(StoppingRule rule, Jury compact, Jury frontier) {
    static TuningSettings read(Setting setting, Path folder, Jury jury, @Nullable Jury second) {
        TunedPolicy policy = setting.file(folder, TunedPolicy.getDefaultInstance());
        if (second == null || !Set.copyOf(second.seatNames()).equals(Set.copyOf(policy.getFrontierList()))) {
            throw setting.invalid("was fitted for escalating to " + policy.getFrontierList()
                    + ", which must be the jury in escalate-to");
        }
        try {
            Function<Boolean, Stream<String>> asked = frontier -> policy.getStepsList().stream()
                    .filter(step -> step.getFrontier() == frontier)
                    .map(TunedPolicy.Step::getJudge);
            return new TuningSettings(
                    new StoppingRule(policy),
                    seated(jury, asked.apply(false)),
                    seated(
                            second,
                            Stream.concat(asked.apply(true), policy.getFrontierList().stream())
                                    .distinct()));
        } catch (InvalidInputException e) {
            throw e.in(setting.path(folder));
        }
    }

    private static Jury seated(Jury jury, Stream<String> names) {
        List<String> seatNames = jury.seatNames();
        return new Jury(
                jury.name(),
                names.map(name -> {
                            if (!seatNames.contains(name)) {
                                throw new InvalidInputException(
                                        "steps", UnknownNames.unknown("judge of jury " + jury.name(), name, seatNames));
                            }
                            return jury.seats().get(seatNames.indexOf(name));
                        })
                        .toList());
    }
}
