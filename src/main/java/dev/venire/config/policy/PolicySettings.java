package dev.venire.config.policy;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A policy as it is configured: which juries decide a criterion, and how they are asked.
 *
 * @param escalateBelow the agreement below which the first jury's verdict is not accepted
 * @param lazy whether to ask only as many judges as are needed
 * @param dropFailedVotes whether a failed vote is left out of the tally, instead of counting as an unknown
 * @param fallBack whether the first jury's verdict is accepted when the second cannot decide, through no fault of the
 *     submission
 * @param alternates the judges that replace those of the author's own model family
 * @param spotCheck the fraction of unescalated criteria on which the second jury is asked anyway, as a check
 */
public record PolicySettings(
        String name,
        JurySettings jury,
        @Nullable JurySettings escalateTo,
        double escalateBelow,
        boolean lazy,
        boolean dropFailedVotes,
        boolean fallBack,
        Aggregations aggregations,
        List<JudgeSettings> alternates,
        SamplingSettings sampling,
        @Nullable TuningSettings tuning,
        double spotCheck) {

    /** The name of the policy that is used when a request names none. */
    public static final String DEFAULT_NAME = "default";

    private enum Ask {
        LAZY,
        ALL,
        TUNED
    }

    private enum FailedVotes {
        UNKNOWN,
        DROP
    }

    public static PolicySettings read(
            String name,
            Section section,
            Map<String, JurySettings> juries,
            Map<String, JudgeSettings> judges,
            Path folder) {
        JurySettings jury = section.require("jury").lookUp("jury", juries);
        JurySettings second = section.get("escalate-to")
                .map(setting -> setting.lookUp("jury", juries))
                .orElse(null);
        Ask ask = section.get("ask").map(setting -> setting.choice(Ask.class)).orElse(Ask.LAZY);
        double spotCheck = section.get("spot-check").map(Setting::fraction).orElse(0.0);
        if (spotCheck > 0 && second == null) {
            throw section.invalid("spot-check", "needs a jury in escalate-to");
        } else if (ask != Ask.TUNED && section.get("tuned").isPresent()) {
            throw section.invalid("tuned", "needs `ask: tuned`");
        }
        return new PolicySettings(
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
                        .map(each -> each.lookUp("judge", judges))
                        .toList(),
                SamplingSettings.read(section, judges, folder),
                ask == Ask.TUNED ? TuningSettings.read(section.require("tuned"), folder, jury, second) : null,
                spotCheck);
    }

    /** This policy, changed to put every criterion to every judge of both juries. */
    public PolicySettings askingEveryone() {
        return new PolicySettings(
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
}
