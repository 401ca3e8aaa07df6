package com.amazonaws.kafka.config.providers;

/** The name that AWS's msk-config-providers has for it, which client properties and AWS's sample jobs use. */
public final class SsmParamStoreConfigProvider extends securekafka.providers.SsmProvider {}
