/** What all outgoing connections share: the trusted certificate authorities, and the parts of a URL. */
@NullMarked
package dev.venire.support.network;

import org.jspecify.annotations.NullMarked;
