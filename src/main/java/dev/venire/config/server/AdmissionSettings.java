package dev.venire.config.server;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;

/**
 * The limits on how much work one process accepts at a time.
 *
 * @param maxGrades the limit on grades in progress
 * @param maxBytes the limit on the estimated memory of those grades
 */
public record AdmissionSettings(int maxGrades, long maxBytes) {
    public static AdmissionSettings read(Section section) {
        return new AdmissionSettings(
                section.get("max-grades").map(Setting::positiveInteger).orElse(10_000),
                section.get("max-megabytes")
                        .map(setting -> (long) setting.positiveInteger() << 20)
                        .orElse(Runtime.getRuntime().maxMemory() / 3));
    }
}
