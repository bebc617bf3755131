/**
 * Spreads a provider's calls over its servers. It finds their addresses, chooses a server for each call, and leaves out
 * those that fail. A provider with one server is a fleet of one.
 */
@NullMarked
package dev.venire.llm.fleet;

import org.jspecify.annotations.NullMarked;
