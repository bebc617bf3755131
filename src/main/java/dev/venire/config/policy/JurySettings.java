package dev.venire.config.policy;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A jury as it is configured: its judges, in the order in which they are asked. A judge may be listed twice. */
public record JurySettings(String name, List<JudgeSettings> judges) {
    public static final int MAX_SEATS = 25;

    public static Map<String, JurySettings> readAll(Section section, Map<String, JudgeSettings> judges) {
        Map<String, JurySettings> juries = new LinkedHashMap<>();
        for (String name : section.keys()) {
            Setting setting = section.require(name);
            List<JudgeSettings> members = setting.list().stream()
                    .map(member -> member.lookUp("judge", judges))
                    .toList();
            if (members.isEmpty() || members.size() > MAX_SEATS) {
                throw setting.invalid("needs from 1 to " + MAX_SEATS + " judges");
            }
            juries.put(name, new JurySettings(name, members));
        }
        return juries;
    }

    /** The seats' names in vote files and tuned policies. A judge's second seat is {@code name#2}, and so on. */
    public List<String> seatNames() {
        Map<String, Integer> seen = new HashMap<>();
        return judges.stream()
                .map(JudgeSettings::name)
                .map(judge -> seen.merge(judge, 1, Integer::sum) == 1 ? judge : judge + "#" + seen.get(judge))
                .toList();
    }
}
