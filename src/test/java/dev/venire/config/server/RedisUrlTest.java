package dev.venire.config.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.redis.RedisSettings;
import dev.venire.support.redis.RedisSettings.Login;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisUrlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            redis://a                                      | [a:6379]           | false | 0 |
            valkeys://[::1]:7000/2                         | [[::1]:7000]       | true  | 2 |
            redis+cluster://a:1,b:2/                       | [a:1, b:2]         | false | 0 |
            redis://a:1, redis://b:2                       | [a:1, b:2]         | false | 0 |
            redis+sentinel://a,b:2/main                    | [a:26379, b:2]     | false | 0 | main
            rediss+sentinel://a:1/my%20main/4              | [a:1]              | true  | 4 | my main
            redis-sentinel://a,b/4#main                    | [a:26379, b:26379] | false | 4 | main
            redis-sentinel://a:1/4?sentinelMasterId=main   | [a:1]              | false | 4 | main
            """)
    void theFormsOfCommonClientsAreRead(String url, String seeds, boolean tls, int database, String masterName) {
        RedisSettings settings = read(url);

        assertThat(settings.seeds()).hasToString(seeds);
        assertThat(settings.tls()).isEqualTo(tls);
        assertThat(settings.database()).isEqualTo(database);
        assertThat(settings.masterName()).isEqualTo(masterName);
    }

    @Test
    void aListOfUrlsIsOneRedis() {
        Setting list = new Setting(
                "redis", JsonNodeFactory.instance.arrayNode().add("redis://a").add("redis://b"));

        assertThat(RedisUrl.read(list)).isEqualTo(read("redis://a,b"));
    }

    @Test
    void passwordsAreReadAsWrittenAndNeverPrinted() {
        RedisSettings settings = read("redis+sentinel://me:se,cret+:%40@a/main?sentinel_password=other+secret");

        assertThat(settings.login()).isEqualTo(new Login("me", "se,cret+:@"));
        assertThat(settings.sentinelLogin()).isEqualTo(new Login("", "other+secret"));
        assertThat(settings.toString()).doesNotContain("cret");
        assertThat(read("redis://secret@a").login()).isEqualTo(new Login("", "secret"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://:secret@a",
                "redis://:secret@a,,b",
                "redis://:secret@a:70000",
                "redis://:secret%@a",
                "redis://:secret/more@a",
                "redis://:secret@a/main",
                "redis://:secret@a,rediss://:secret@b",
                "redis+sentinel://:secret@a/main/x",
                "redis+sentinel://a/main?password=secret"
            })
    void aMistakeIsRefusedWithoutThePassword(String url) {
        assertThatThrownBy(() -> read(url))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageNotContaining("secret");
    }

    private static RedisSettings read(String url) {
        return RedisUrl.read(new Setting("redis", TextNode.valueOf(url)));
    }
}
