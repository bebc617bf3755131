package dev.venire.config.network;

import dev.venire.config.reader.Setting;

/** A provider's {@code proxy} setting. */
public sealed interface ProxySetting permits ProxySetting.Keyword, Proxy {
    /** The values that name no proxy. */
    enum Keyword implements ProxySetting {
        /** The setting is absent, so the environment's variables decide. */
        UNSET,
        /** Calls go direct, whatever the variables say. */
        NONE
    }

    static ProxySetting read(Setting setting) {
        if (setting.text().equalsIgnoreCase("none")) {
            return Keyword.NONE;
        } else if (!setting.text().contains(":")) {
            // A word such as "off" or "direct" would otherwise pass for a host's name.
            throw setting.invalid("must be none, or a URL such as http://host:3128");
        }
        return Proxy.parse(setting.text(), setting.location());
    }
}
