use sui_rpc::{
    field::FieldMaskTree,
    proto::{
        google::rpc,
        sui::rpc::v2::{
            BatchGetObjectsRequest, BatchGetObjectsResponse, GetObjectRequest, GetObjectResponse,
            GetObjectResult, GetServiceInfoRequest, GetServiceInfoResponse, Object,
            ledger_service_server::LedgerService,
        },
    },
};
use sui_sdk_types::Address;
use tonic::{Request, Response, Status};

use super::{Faults, NodeFault, Service, render};
use crate::World;

const DEFAULT_MASK: &str = "object_id,version,digest";
const MAX_BATCH: usize = 1000;

#[tonic::async_trait]
impl LedgerService for Service {
    async fn get_service_info(
        &self,
        _: Request<GetServiceInfoRequest>,
    ) -> Result<Response<GetServiceInfoResponse>, Status> {
        Ok(Response::new(self.tip().service_info()))
    }

    async fn get_object(
        &self,
        request: Request<GetObjectRequest>,
    ) -> Result<Response<GetObjectResponse>, Status> {
        let request = request.into_inner();
        let wanted = wanted(&request)?;
        let mask = render::mask::<Object>(request.read_mask, DEFAULT_MASK)?;
        let object = read(&self.world(), wanted, &mask, &self.faults())?;
        Ok(Response::new(GetObjectResponse::default().with_object(object)))
    }

    async fn batch_get_objects(
        &self,
        request: Request<BatchGetObjectsRequest>,
    ) -> Result<Response<BatchGetObjectsResponse>, Status> {
        let request = request.into_inner();
        if request.requests.len() > MAX_BATCH {
            return Err(Status::invalid_argument("a batch holds at most 1000 requests"));
        }
        let wanted = request.requests.iter().map(wanted).collect::<Result<Vec<_>, _>>()?;
        let mask = render::mask::<Object>(request.read_mask, DEFAULT_MASK)?;
        let (faults, world) = (self.faults(), self.world());
        let result = |wanted| match read(&world, wanted, &mask, &faults) {
            Ok(object) => GetObjectResult::new_object(object),
            Err(status) => GetObjectResult::new_error(rpc::Status {
                code: status.code().into(),
                message: status.message().to_owned(),
                details: Vec::new(),
            }),
        };
        let objects = wanted.into_iter().map(result).collect();
        Ok(Response::new(BatchGetObjectsResponse::default().with_objects(objects)))
    }
}

/// An id, and perhaps a version.
type Wanted = (Address, Option<u64>);

fn wanted(request: &GetObjectRequest) -> Result<Wanted, Status> {
    Ok((render::address(request.object_id.as_deref(), "object_id")?, request.version))
}

fn read(
    world: &World,
    (id, version): Wanted,
    mask: &FieldMaskTree,
    faults: &Faults,
) -> Result<Object, Status> {
    if faults.has(&NodeFault::FailingObject(id.to_string())) {
        return Err(Status::internal(format!("cannot read object {id} from storage")));
    }
    let object = world.store.get(id).filter(|object| version.is_none_or(|v| v == object.version));
    let object = object.ok_or_else(|| Status::not_found(format!("Object {id} not found")))?;
    Ok(render::object(id, object, mask, faults))
}
