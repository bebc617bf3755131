package dev.venire.testing;

import static io.restassured.config.DecoderConfig.decoderConfig;
import static io.restassured.config.EncoderConfig.encoderConfig;
import static io.restassured.config.HttpClientConfig.httpClientConfig;
import static io.restassured.config.JsonConfig.jsonConfig;
import static io.restassured.config.RedirectConfig.redirectConfig;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.restassured.RestAssured;
import io.restassured.config.RestAssuredConfig;
import io.restassured.filter.Filter;
import io.restassured.http.ContentType;
import io.restassured.path.json.config.JsonPathConfig.NumberReturnType;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import org.apache.http.Header;
import org.apache.http.client.HttpClient;
import org.apache.http.impl.NoConnectionReuseStrategy;
import org.apache.http.impl.client.DefaultHttpClient;
import org.apache.http.impl.client.DefaultHttpRequestRetryHandler;

/**
 * The start of every REST Assured request. It turns off the defaults that would change what a test sends or hide what
 * the server answered: URL encoding, an added content type, ISO-8859-1, compression, redirects and retries.
 */
public final class RestSpec {
    /** REST Assured has no timeout of its own, and JUnit's cannot interrupt a read from a socket. */
    private static final int TIMEOUT_MILLIS = 120_000;

    private static final RestAssuredConfig CONFIG = RestAssuredConfig.config()
            // A body that is sent without a content type is encoded as "*/*".
            .encoderConfig(encoderConfig().defaultContentCharset(UTF_8).encodeContentTypeAs("*/*", ContentType.TEXT))
            .decoderConfig(decoderConfig().defaultContentCharset(UTF_8).noContentDecoders())
            .redirect(redirectConfig().followRedirects(false))
            .jsonConfig(jsonConfig().numberReturnType(NumberReturnType.DOUBLE))
            .httpClient(httpClientConfig()
                    .httpClientFactory(RestSpec::singleUseClient)
                    .setParam("http.connection.timeout", TIMEOUT_MILLIS)
                    .setParam("http.socket.timeout", TIMEOUT_MILLIS));

    /** REST Assured reads a body only on demand, so a test that checks only the status would leave the call open. */
    private static final Filter READ_WHOLE_BODY = (request, expected, chain) -> {
        Response response = chain.next(request, expected);
        response.asByteArray();
        return response;
    };

    private RestSpec() {}

    /** A request without a key to a server on loopback. Paths and queries must already be percent-encoded. */
    public static RequestSpecification given(int port) {
        return RestAssured.given()
                .config(CONFIG)
                .baseUri("http://127.0.0.1")
                .port(port)
                .urlEncodingEnabled(false)
                .noContentType()
                .filter(READ_WHOLE_BODY);
    }

    /** A request that carries this API key. */
    public static RequestSpecification given(int port, String key) {
        return given(port).header("authorization", "Bearer " + key);
    }

    /** REST Assured makes a client for each request and never closes it, so the client must close its connection. */
    @SuppressWarnings("deprecation") // REST Assured accepts only this older kind of client.
    private static HttpClient singleUseClient() {
        DefaultHttpClient client = new DefaultHttpClient();
        client.setReuseStrategy(NoConnectionReuseStrategy.INSTANCE);
        client.setHttpRequestRetryHandler(new DefaultHttpRequestRetryHandler(0, false));
        // Even after noContentType(), REST Assured gives a body this placeholder.
        client.addRequestInterceptor((request, context) -> {
            Header type = request.getFirstHeader("content-type");
            if (type != null && type.getValue().equals("*/*")) {
                request.removeHeader(type);
            }
        });
        return client;
    }
}
