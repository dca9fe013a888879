using Sweep.Actors.Cluster;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Transport;

namespace Sweep.Actors.Tests;

public class NodePlanTests
{
    private static readonly Dictionary<string, string> Hosts = new()
    {
        ["localhost"] = "::1 127.0.0.1",
        ["head.cluster"] = "127.0.1.1",
        ["service"] = "127.0.0.4 127.0.0.2 127.0.0.3",
    };

    [Theory]
    [InlineData("127.0.0.1:7400", null, null, true)]
    [InlineData("127.0.0.1:7400", "127.0.0.1:7401,localhost:7400", null, true)]
    [InlineData("0.0.0.0:7400", "127.0.0.1:7400,127.0.0.1:7401", null, true)]
    [InlineData("127.0.0.1:7400", "127.0.0.1:7401", null, false)]
    [InlineData("127.0.0.1:7400", "127.0.0.2:7400", null, false)]
    [InlineData("127.0.0.1:7400", "unknown:7400", null, false)]
    [InlineData("127.0.0.1:7400", "outer:7401,outer:7402", "Outer:7402", true)]
    [InlineData("127.0.0.1:7400", "outer:7400,outer:7401", "outer:7402", false)]
    [InlineData("0.0.0.0:7400", "head.cluster:7400,127.0.0.1:7401", null, true)]
    [InlineData("192.0.2.1:7400", "head.cluster:7400,127.0.0.1:7401", null, true)]
    [InlineData("0.0.0.0:0", "head.cluster:7400", null, false)]
    public void A_node_may_coordinate_if_it_is_among_its_contacts_or_has_none(
        string listen, string? join, string? advertise, bool expected) =>
        Assert.Equal(expected, Plan(listen, join, advertise).FindSeeds().MayCoordinate);

    [Fact]
    public void A_head_that_Debian_lists_under_loopback_advertises_the_name_that_it_was_listed_under()
    {
        var plan = Plan("0.0.0.0:7400", "head.cluster:7400", null);

        Assert.True(plan.FindSeeds().IsAnchored);
        Assert.Equal("head.cluster:7400", plan.NameFor(plan.FindSeeds(), 7400).ToString());
    }

    [Fact]
    public void A_name_of_several_machines_lists_them_in_one_order()
    {
        var seeds = Plan("127.0.0.3:7400", "service:7400", null).FindSeeds();

        Assert.Equal(Contact.ParseList("127.0.0.2:7400,127.0.0.4:7400"), seeds.Others);
        Assert.Equal(1, seeds.Seniors);
    }

    private static NodePlan Plan(string listen, string? join, string? advertise) => new(
        Contact.Parse(listen, anyPort: true),
        join is null ? [] : Contact.ParseList(join),
        advertise,
        InProcessNode.Patient(hosts: Hosts.GetValueOrDefault).Dialer);
}
