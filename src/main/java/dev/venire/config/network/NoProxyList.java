package dev.venire.config.network;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Ints;
import dev.venire.support.network.Urls;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The hosts in {@code NO_PROXY}. An entry is {@code *}, a domain with its subdomains, an address or a CIDR range, and
 * may end in a port. Names are never looked up. Other programs share the variable and have forms of their own, so an
 * entry of no known form matches nothing.
 */
record NoProxyList(List<String> entries) {
    private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");

    static NoProxyList parse(String text) {
        return new NoProxyList(Splitter.on(CharMatcher.anyOf(",;").or(CharMatcher.whitespace()))
                .omitEmptyStrings()
                .splitToList(text.toLowerCase(Locale.ROOT)));
    }

    boolean contains(URI url) {
        return entries.stream().anyMatch(entry -> matches(entry.replaceAll("^https?://|/$", ""), url));
    }

    private static boolean matches(String entry, URI url) {
        Matcher withPort = WITH_PORT.matcher(entry);
        if (withPort.matches()) {
            return Integer.parseInt(withPort.group(2)) == Urls.port(url) && matchesHost(withPort.group(1), url);
        }
        return matchesHost(entry, url);
    }

    private static boolean matchesHost(String entry, URI url) {
        if (entry.equals("*")) {
            return true;
        }
        String host = Urls.host(url);
        Optional<InetAddress> address = Urls.literalAddress(host);
        if (address.isPresent()) {
            return isInRange(address.get(), CharMatcher.anyOf("[]").removeFrom(entry));
        }
        String domain = CharMatcher.is('.').trimFrom(CharMatcher.is('*').trimLeadingFrom(entry));
        return host.equals(domain) || host.endsWith("." + domain);
    }

    /** A single address is a range of one. */
    private static boolean isInRange(InetAddress address, String range) {
        List<String> parts = Splitter.on('/').limit(2).splitToList(range);
        byte[] network =
                Urls.literalAddress(parts.get(0)).map(InetAddress::getAddress).orElse(new byte[0]);
        int bits = network.length * Byte.SIZE;
        Integer prefix = parts.size() == 1 ? Integer.valueOf(bits) : Ints.tryParse(parts.get(1));
        if (network.length != address.getAddress().length || prefix == null || prefix < 0) {
            return false;
        }
        BigInteger differingBits = new BigInteger(1, network).xor(new BigInteger(1, address.getAddress()));
        return differingBits.bitLength() <= bits - prefix;
    }
}
