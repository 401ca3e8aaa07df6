/** The instance type of a provisioned cluster's brokers. */
export class BrokerSize {
  /** 2 vCPUs and 8 GiB. */
  public static readonly M7G_LARGE = BrokerSize.of('kafka.m7g.large');
  /** 4 vCPUs and 16 GiB. */
  public static readonly M7G_XLARGE = BrokerSize.of('kafka.m7g.xlarge');
  /** 8 vCPUs and 32 GiB. */
  public static readonly M7G_2XLARGE = BrokerSize.of('kafka.m7g.2xlarge');
  /** 16 vCPUs and 64 GiB. */
  public static readonly M7G_4XLARGE = BrokerSize.of('kafka.m7g.4xlarge');
  /** An Express broker with 2 vCPUs and 8 GiB, which manages its own storage. */
  public static readonly EXPRESS_M7G_LARGE = BrokerSize.of('express.m7g.large');
  /** An Express broker with 4 vCPUs and 16 GiB. */
  public static readonly EXPRESS_M7G_XLARGE = BrokerSize.of('express.m7g.xlarge');

  /** Any instance type that MSK offers, such as `kafka.m5.large` or `express.m7g.4xlarge`. */
  public static of(instanceType: string): BrokerSize {
    return new BrokerSize(instanceType);
  }

  private constructor(
    /** MSK's name for the instance type. */
    public readonly instanceType: string,
  ) {}
}
