package standalone

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"net/url"
	"time"

	"k8s.io/apiextensions-apiserver/pkg/apiserver"
	"k8s.io/apiextensions-apiserver/pkg/cmd/server/options"
	generatedopenapi "k8s.io/apiextensions-apiserver/pkg/generated/openapi"
	"k8s.io/apiserver/pkg/authentication/authenticatorfactory"
	"k8s.io/apiserver/pkg/authentication/user"
	"k8s.io/apiserver/pkg/authorization/authorizerfactory"
	"k8s.io/apiserver/pkg/endpoints/discovery/aggregated"
	openapinamer "k8s.io/apiserver/pkg/endpoints/openapi"
	genericapiserver "k8s.io/apiserver/pkg/server"
	"k8s.io/apiserver/pkg/util/openapi"
	"k8s.io/apiserver/pkg/util/webhook"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"
)

// APIServer is a Kubernetes API server on loopback that serves custom resources alone, to holders
// of the token in the folder's kubeconfig.
type APIServer struct {
	Config *rest.Config
	stop   context.CancelFunc
	done   chan struct{}
}

// StartAPIServer returns once Slopes can be applied.
func StartAPIServer(ctx context.Context, folder *Folder, etcd *Etcd) (*APIServer, error) {
	id, err := folder.newIdentity("apiserver")
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	client := &rest.Config{Host: "https://" + listener.Addr().String(), BearerToken: rand.Text(), QPS: -1}
	client.CAData = id.certPEM
	server, err := newAPIServer(listener, id, etcd, client.BearerToken)
	if err != nil {
		_ = listener.Close()
		return nil, fmt.Errorf("start the API server: %w", err)
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	s := &APIServer{Config: client, stop: stop, done: make(chan struct{})}
	prepared := server.GenericAPIServer.PrepareRun()
	go func() {
		defer close(s.done)
		_ = prepared.RunWithContext(running) // a failure to start shows as the timeout below
	}()
	// Stopping before its start-up hooks have run would make the server end the process.
	starting, cancel := context.WithTimeout(running, startTimeout)
	defer cancel()
	if err = installCRD(starting, client); err == nil {
		err = folder.writeKubeconfig(client)
	}
	if err != nil {
		s.Stop()
		return nil, fmt.Errorf("start the API server: %w", err)
	}
	return s, nil
}

// Stop ends the server.
func (s *APIServer) Stop() {
	s.stop()
	<-s.done
}

func newAPIServer(listener net.Listener, id identity, etcd *Etcd, token string) (*apiserver.CustomResourceDefinitions, error) {
	o := options.NewCustomResourceDefinitionsServerOptions(io.Discard, io.Discard)
	recommended := o.RecommendedOptions
	// These would each ask a cluster that is not there.
	recommended.Authentication, recommended.Authorization, recommended.CoreAPI, recommended.Admission = nil, nil, nil, nil
	recommended.Features.EnablePriorityAndFairness, recommended.Features.EnableProfiling = false, false
	recommended.SecureServing.Listener, recommended.SecureServing.BindAddress = listener, net.IPv4(127, 0, 0, 1)
	recommended.SecureServing.ServerCert.CertKey.CertFile, recommended.SecureServing.ServerCert.CertKey.KeyFile = id.certFile, id.keyFile
	recommended.Etcd.EnableWatchCache = false // it would hold a hundred past copies of each large Slope
	storage := &recommended.Etcd.StorageConfig.Transport
	storage.ServerList, storage.CertFile, storage.KeyFile, storage.TrustedCAFile = []string{etcd.URL}, etcd.CertFile, etcd.KeyFile, etcd.CertFile
	o.ServerRunOptions.ShutdownWatchTerminationGracePeriod = time.Second // or a `kubectl get -w` holds up Ctrl-C
	if err := o.Complete(); err != nil {
		return nil, err
	}
	generic := genericapiserver.NewRecommendedConfig(apiserver.Codecs)
	if err := o.ServerRunOptions.ApplyTo(&generic.Config); err != nil {
		return nil, err
	}
	if err := recommended.ApplyTo(generic); err != nil {
		return nil, err
	}
	if err := o.APIEnablement.ApplyTo(&generic.Config, apiserver.DefaultAPIResourceConfigSource(), apiserver.Scheme); err != nil {
		return nil, err
	}
	owner := &user.DefaultInfo{Name: "slopewatch", Groups: []string{user.SystemPrivilegedGroup}}
	generic.Authentication.Authenticator = authenticatorfactory.NewFromTokens(map[string]*user.DefaultInfo{token: owner}, nil)
	generic.Authorization.Authorizer = authorizerfactory.NewAlwaysAllowAuthorizer()
	definitions := openapi.GetOpenAPIDefinitionsWithoutDisabledFeatures(generatedopenapi.GetOpenAPIDefinitions)
	namer := openapinamer.NewDefinitionNamer(apiserver.Scheme, scheme.Scheme)
	generic.OpenAPIConfig = genericapiserver.DefaultOpenAPIConfig(definitions, namer)
	generic.OpenAPIV3Config = genericapiserver.DefaultOpenAPIV3Config(definitions, namer)
	generic.AggregatedDiscoveryGroupManager = aggregated.NewResourceManager("apis")

	config := &apiserver.Config{GenericConfig: generic, ExtraConfig: apiserver.ExtraConfig{
		CRDRESTOptionsGetter: options.NewCRDRESTOptionsGetter(*recommended.Etcd, generic.ResourceTransformers, generic.StorageObjectCountTracker),
		ServiceResolver:      noServices{},
		AuthResolverWrapper:  func(r webhook.AuthenticationInfoResolver) webhook.AuthenticationInfoResolver { return r },
	}}
	completed := config.Complete()
	generic.EnableDiscovery = true // Complete leaves discovery to an aggregator
	server, err := completed.New(genericapiserver.NewEmptyDelegate())
	if err == nil {
		server.GenericAPIServer.ShutdownTimeout = 2 * time.Second
	}
	return server, err
}

type noServices struct{}

func (noServices) ResolveEndpoint(namespace, name string, _ int32) (*url.URL, error) {
	return nil, fmt.Errorf("this API server has no Services, so none named %s/%s", namespace, name)
}

func (f *Folder) writeKubeconfig(client *rest.Config) error {
	const name = "slopewatch"
	data, err := clientcmd.Write(clientcmdapi.Config{
		Clusters:       map[string]*clientcmdapi.Cluster{name: {Server: client.Host, CertificateAuthorityData: client.CAData}},
		AuthInfos:      map[string]*clientcmdapi.AuthInfo{name: {Token: client.BearerToken}},
		Contexts:       map[string]*clientcmdapi.Context{name: {Cluster: name, AuthInfo: name, Namespace: "default"}},
		CurrentContext: name,
	})
	if err != nil {
		return err
	}
	return f.write("kubeconfig", data)
}
