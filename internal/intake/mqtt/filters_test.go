package mqtt

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/eclipse/paho.mqtt.golang/packets"

	"github.com/slopewatch/slopewatch/internal/testkit"
)

// strictBroker stands in for AWS IoT Core, by its documented quotas. It keeps one session, and hangs up
// at over 8 filters in a request, at over 50 in all, and at one that is forbidden.
type strictBroker struct {
	mu          sync.Mutex
	session     map[string]bool
	connections int
}

func (b *strictBroker) grants(filters []string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	total := len(b.session)
	for _, filter := range filters {
		if !b.session[filter] {
			total++
		}
		if len(filters) > 8 || total > 50 || strings.Contains(filter, "forbidden") {
			return false
		}
	}
	for _, filter := range filters {
		b.session[filter] = true
	}
	return true
}

func (b *strictBroker) serve(connection net.Conn) {
	defer connection.Close()
	b.mu.Lock()
	b.connections++
	b.mu.Unlock()
	for packet, err := packets.ReadPacket(connection); err == nil; packet, err = packets.ReadPacket(connection) {
		switch request := packet.(type) {
		case *packets.ConnectPacket:
			_ = packets.NewControlPacket(packets.Connack).Write(connection)
		case *packets.SubscribePacket:
			if !b.grants(request.Topics) {
				return
			}
			answer := &packets.SubackPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Suback}, MessageID: request.MessageID, ReturnCodes: request.Qoss}
			_ = answer.Write(connection)
		}
	}
}

func subscribeStrictly(t *testing.T, topics int, more ...string) (*Subscriber, *strictBroker) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	broker := &strictBroker{session: map[string]bool{}}
	go func() {
		for connection, err := listener.Accept(); err == nil; connection, err = listener.Accept() {
			go broker.serve(connection)
		}
	}()
	s := NewSubscriber(Config{URL: "tcp://" + listener.Addr().String(), ClientID: "c"}, slog.New(slog.DiscardHandler), func(Message) {}, func() {})
	for i := range topics {
		more = append(more, fmt.Sprintf("gateway/%03d", i))
	}
	for _, filter := range append(more, "slopes/+/+/+") {
		s.Add(filter)
	}
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { s.Run(ctx) })
	t.Cleanup(func() {
		stop()
		running.Wait()
		_ = listener.Close()
	})
	testkit.Eventually(t, "every answer", s.Steady)
	return s, broker
}

func TestFiftyFiltersTakeOneConnection(t *testing.T) {
	t.Parallel()
	s, broker := subscribeStrictly(t, 49)
	broker.mu.Lock()
	defer broker.mu.Unlock()
	if err := s.Check("slopes/+/+/+", "gateway/048"); err != nil || broker.connections != 1 {
		t.Errorf("after %d connections: %v", broker.connections, err)
	}
}

func TestPastABrokersCeilingTheRestAreHeardAndTheCauseNamed(t *testing.T) {
	t.Parallel()
	s, _ := subscribeStrictly(t, 120)
	testkit.Check(t, s.Check("slopes/+/+/+", "gateway/048"))
	if err := s.Check("gateway/119"); !strings.Contains(fmt.Sprint(err), "past 50 subscriptions") {
		t.Error(err)
	}
}

func TestAFilterAtWhichTheBrokerHangsUpCostsNoOther(t *testing.T) {
	t.Parallel()
	s, _ := subscribeStrictly(t, 20, "gateway/003/forbidden")
	testkit.Check(t, s.Check("slopes/+/+/+", "gateway/003", "gateway/004", "gateway/019"))
	if err := s.Check("gateway/003/forbidden"); !strings.Contains(fmt.Sprint(err), "access rules") {
		t.Error(err)
	}
}
