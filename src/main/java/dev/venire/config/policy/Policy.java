package dev.venire.config.policy;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which juries decide a criterion, and how they are asked.
 *
 * @param escalateBelow the agreement under which the first jury's verdict is not taken
 * @param lazy whether only as many judges are asked as are needed
 * @param dropFailedVotes whether a failed vote leaves the jury, instead of being an unknown
 * @param fallBack whether the first jury's verdict is taken when the second cannot decide
 * @param alternates who takes the seat of a judge of the author's own family
 * @param spotCheck the share of the criteria that do not escalate on which the second jury is asked all the same
 */
public record Policy(
        String name,
        Jury jury,
        @Nullable Jury escalateTo,
        double escalateBelow,
        boolean lazy,
        boolean dropFailedVotes,
        boolean fallBack,
        Aggregations aggregations,
        List<JudgeSettings> alternates,
        SamplingSettings sampling,
        @Nullable TuningSettings tuning,
        double spotCheck) {

    /** The policy of a request that names none. */
    public static final String DEFAULT = "default";

    private enum Ask {
        LAZY,
        ALL,
        TUNED
    }

    private enum FailedVotes {
        UNKNOWN,
        DROP
    }

    public static Policy read(
            String name, Section section, Map<String, Jury> juries, Map<String, JudgeSettings> judges, Path folder) {
        Jury jury = section.require("jury").reference("jury", juries);
        Jury second = section.get("escalate-to")
                .map(setting -> setting.reference("jury", juries))
                .orElse(null);
        Ask ask = section.get("ask").map(setting -> setting.choice(Ask.class)).orElse(Ask.LAZY);
        double spotCheck = section.get("spot-check").map(Setting::fraction).orElse(0.0);
        if (spotCheck > 0 && second == null) {
            throw section.invalid("spot-check", "needs a jury in escalate-to");
        } else if (ask != Ask.TUNED && section.get("tuned").isPresent()) {
            throw section.invalid("tuned", "needs `ask: tuned`");
        }
        return new Policy(
                name,
                jury,
                second,
                section.get("escalate-below").map(Setting::fraction).orElse(0.8),
                ask != Ask.ALL,
                section.get("failed-votes")
                                .map(setting -> setting.choice(FailedVotes.class))
                                .orElse(FailedVotes.UNKNOWN)
                        == FailedVotes.DROP,
                section.get("fall-back").map(Setting::flag).orElse(false),
                Aggregations.read(section),
                section.get("alternates").map(Setting::list).orElse(List.of()).stream()
                        .map(each -> each.reference("judge", judges))
                        .toList(),
                SamplingSettings.read(section, judges, folder),
                ask == Ask.TUNED ? TuningSettings.read(section.require("tuned"), folder, jury, second) : null,
                spotCheck);
    }

    public Stream<Jury> juries() {
        return Stream.concat(Stream.of(jury), Stream.ofNullable(escalateTo));
    }

    /** This policy for the work of model families, whose own judges would favour it. An empty name is no family. */
    public Policy without(List<String> families) {
        if (families.stream().allMatch(String::isBlank)) {
            return this;
        }
        return with(
                jury.without(families, alternates),
                escalateTo == null ? null : escalateTo.without(families, alternates),
                aggregations);
    }

    public Policy withSupermajority(double share) {
        return with(
                jury,
                escalateTo,
                new Aggregations(aggregations.binary(), aggregations.ordinal(), aggregations.nominal(), share));
    }

    /** This policy with every criterion put to every judge of both juries. */
    public Policy askingEveryone() {
        return new Policy(
                name,
                jury,
                escalateTo,
                Double.POSITIVE_INFINITY,
                false,
                dropFailedVotes,
                false,
                aggregations,
                alternates,
                sampling,
                null,
                0);
    }

    /** A tuning holds only for the juries and the rules that it was fitted to. */
    private Policy with(Jury first, @Nullable Jury second, Aggregations rules) {
        boolean same = first.equals(jury) && Objects.equals(second, escalateTo) && rules.equals(aggregations);
        return new Policy(
                name,
                first,
                second,
                escalateBelow,
                lazy,
                dropFailedVotes,
                fallBack,
                rules,
                alternates,
                sampling,
                same ? tuning : null,
                spotCheck);
    }

    /** All that can change a grade, as one text. */
    public String identity() {
        return List.of(
                        name,
                        juries().map(Jury::identity).toList(),
                        escalateBelow,
                        lazy,
                        dropFailedVotes,
                        fallBack,
                        aggregations,
                        sampling.identity(),
                        tuning == null ? "" : tuning.rule().policy())
                .toString();
    }
}
