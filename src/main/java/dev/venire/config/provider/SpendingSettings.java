package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.InvalidInputException;
import java.util.Collection;

/** The most that may be spent on judges, in US dollars. No cap is an infinite one. */
public record SpendingSettings(double perRun, double perDay) {
    public static SpendingSettings read(Section section, Collection<JudgeSettings> judges) {
        SpendingSettings cap = new SpendingSettings(
                section.get("per-run").map(Setting::amount).orElse(Double.POSITIVE_INFINITY),
                section.get("per-day").map(Setting::amount).orElse(Double.POSITIVE_INFINITY));
        for (JudgeSettings judge : judges) {
            if (cap.isSet() && judge.price() == null && judge.provider().api() != Api.OPENROUTER) {
                throw section.invalid(
                        Double.isFinite(cap.perRun()) ? "per-run" : "per-day",
                        "cannot be kept, because judge " + InvalidInputException.quote(judge.name()) + " has no price");
            }
        }
        return cap;
    }

    public boolean isSet() {
        return Double.isFinite(Math.min(perRun, perDay));
    }
}
