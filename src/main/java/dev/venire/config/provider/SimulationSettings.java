package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.net.URI;
import java.time.Duration;
import java.util.Map;

/**
 * How simulated judges behave.
 *
 * @param errorRate the chance that a judge gives the wrong verdict
 * @param blindSpot the share of questions on which all the judges are wrong together
 * @param latency the mean time to answer
 * @param failureRate the share of calls that get a 500
 * @param throttleRate the share of calls that get a 429
 * @param capacity the calls served at once; further ones get a 429
 */
public record SimulationSettings(
        int seed,
        double errorRate,
        double blindSpot,
        Duration latency,
        double failureRate,
        double throttleRate,
        int capacity) {

    static SimulationSettings read(Section section) {
        return new SimulationSettings(
                section.get("seed")
                        .map(setting -> setting.integer(0, Integer.MAX_VALUE))
                        .orElse(0),
                section.get("error-rate").map(Setting::fraction).orElse(0.1),
                section.get("blind-spot").map(Setting::fraction).orElse(0.0),
                section.get("latency").map(Setting::duration).orElse(Duration.ZERO),
                section.get("failure-rate").map(Setting::fraction).orElse(0.0),
                section.get("throttle-rate").map(Setting::fraction).orElse(0.0),
                section.get("capacity").map(Setting::count).orElse(Integer.MAX_VALUE));
    }

    /** Reads the same settings from command-line options, named without their dashes. */
    public static SimulationSettings fromOptions(Map<String, String> options) {
        return read(Section.ofOptions(options));
    }

    /** Holds all that shapes a simulated reply, for cache keys. */
    URI identity() {
        return URI.create("simulated://judges/" + seed + "/" + errorRate + "/" + blindSpot);
    }
}
